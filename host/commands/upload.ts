import type { Command } from "commander";
import { Header, Image } from "../../assembly/boundary/image.js";
import { InputError } from "../base/errors.js";
import { readBytes } from "../base/files/input.js";
import { withBoard } from "../ecu/link/serial-port.js";
import { upload } from "../ecu/link/transfer.js";
import { example } from "./options.js";
import { withProgress } from "./terminal.js";

async function uploadImage(file: string, { port }: { port: string }): Promise<void> {
  const image = readBytes(file);
  if (image.length < 4 || image.readInt32LE(Header.Magic) !== Image.Magic.valueOf()) {
    throw new InputError(`${file}: not a route image. Make one with steerline pack.`);
  }
  await withBoard(port, (link) =>
    withProgress("Uploading", "bytes", (update) => upload(link, image, (bytes) => update(bytes, image.length))),
  );
  console.log(`The board on ${port} has checked ${file} and is using it.`);
}

export function addUpload(program: Command): void {
  const command = program
    .command("upload")
    .description("send a route image to a board that is not steering")
    .argument("<image>", "written by pack")
    .requiredOption("--port <port>", "the serial port wired to the board's link")
    .action(uploadImage);
  example(command, "upload route.img --port /dev/ttyUSB0");
}
