// This file's name is the name that as-pect.config.js gives its import.
import { Bytes } from "../../../assembly/base/memory/bytes";
import { Header, Image } from "../../../assembly/boundary/image";
import { Flash } from "../../../assembly/image/flash";

declare function mountImage(address: usize): void;

const IMAGE_BYTES: i32 = 1024;

/** An image of the present format, with no tables yet. */
export function blankImage(): Bytes {
  const image = new Bytes(IMAGE_BYTES);
  image.write<i32>(Header.Version, Image.Version);
  image.write<i32>(Header.TotalBytes, IMAGE_BYTES);
  return image;
}

export function flashWith(image: Bytes): Flash {
  mountImage(image.address);
  return new Flash(IMAGE_BYTES);
}
