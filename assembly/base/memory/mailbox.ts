import { Mailbox } from "../../boundary/calls";
import { Bytes } from "./bytes";

/** Where all data cross the Wasm boundary. It is static, so its address outlives every start. */
export const MAILBOX: Bytes = changetype<Bytes>(memory.data(Mailbox.Bytes, 8));

export function mailbox(): usize {
  return MAILBOX.address;
}
