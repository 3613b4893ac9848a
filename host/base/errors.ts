export enum ExitCode {
  Done = 0,
  /** No feasible path, or the drive did not finish safely. */
  Failed = 1,
  BadInput = 2,
}

/** Something the user can put right. The message names the file, the place and the cure. */
export class InputError extends Error {
  override name = "InputError";
}

/** A target that stopped answering, or whose firmware trapped. */
export class TargetError extends Error {
  override name = "TargetError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Text from a user's file, made short and safe to show in a terminal. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}
