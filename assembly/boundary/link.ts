// The serial link between the host and a board. Each message is SLIP-framed (RFC 1055): a kind, its fields, and the
// CRC-32 of both. Numbers are little-endian. Every request gets one `Reply`, unless it says otherwise.
//
// A step is one tick and all that led up to it, which is also what a recording stores:
//
//   u32 timeUs, u8 calls of plan() since the last tick, u16 receiver bytes, u16 microseconds since the first arrived,
//   those bytes, the frames received
//
// A list of frames is a u8 count, then for each a u32 identifier, a u8 length and the data.

export enum Link {
  Version = 1,
  Baud = 921600,
  /** Of a message, before framing. */
  MaxBytes = 1536,
  /** Of the image, in one message. */
  ChunkBytes = 256,
  /** Set in a step's byte count when the bytes come on the receiver's own port instead. */
  OnReceiverPort = 0x8000,
  /** A board that is streaming goes back to work by itself after this much silence. */
  PatienceMs = 3000,
  /** How `Mode.Paced` turns instructions into time: 160 MHz, and two cycles each. */
  PacedInstructionsPerUs = 80,
}

export enum Request {
  /** Reply: the `Info` words. */
  Info = 1,
  /** u8 `Mode` flags. */
  SetMode = 2,
  /** A step; in lock-step only. Reply: u8 calls of plan() made, and the frames sent. */
  Step = 3,
  /** u8 `QpCall`, i32, i32, bytes for the mailbox; in lock-step only. Reply: i32 result, and for `Result` the mailbox. */
  Qp = 4,
  /** u32 length. Erases the spare slot. */
  BeginUpload = 5,
  /** u32 offset, bytes. */
  UploadChunk = 6,
  /** u32 CRC-32. Has the firmware check the image, and only then makes it the current one. */
  EndUpload = 7,
  /** u32 offset. Reply: a chunk of the current image. */
  ReadImage = 8,
  /** u16 count, receiver bytes, frames: input for a tunnel, or with none a sign of life. No reply. */
  Input = 9,
  /** As `EndUpload`, but the image never becomes the current one. The mode is then `Trial` and both tunnels. */
  TryUpload = 10,
  /** The eight bytes of a FIELD_NUDGE, for the next tick. It is all that the link can tell an ECU that is on its bus. */
  Nudge = 11,
}

export enum Notice {
  /** u8 `Request` that it answers, u8 `Refusal`, then the reply's fields. */
  Reply = 0x80,
  /** A `SpanRecord`. */
  Span = 0x81,
  /** u16 sequence number, a step, and the frames sent. */
  Record = 0x82,
  /** Text: why the board is about to restart. */
  Fatal = 0x83,
}

/** With no flags the board is an ECU, and keeps quiet on the link. */
export enum Mode {
  /** Sends a record of every tick. */
  Stream = 1,
  /** Starts the firmware afresh, as a recording must. */
  Restart = 2,
  /** CAN, and receiver bytes, come from the link; with `TunnelCan` nothing is sent on the real bus. */
  TunnelCan = 4,
  TunnelGnss = 8,
  /** Time stands still between steps, and nothing is sent on the real bus. */
  LockStep = 16,
  /** Goes on with the image of `TryUpload`. A mode without this, silence or a reset brings back the board's own. */
  Trial = 32,
  /** In lock-step on an emulator: a step gets only the slices that the board would start in real time. */
  Paced = 64,
}

export enum Refusal {
  None = 0,
  /** Not while it is steering. */
  Steering = 1,
  Malformed = 2,
  TooLarge = 3,
  FlashFailed = 4,
  /** What arrived is not what was sent. */
  Damaged = 5,
  /** The firmware will not use the image; an `ImageState` follows. */
  BadImage = 6,
  /** The trial has ended, or there was none. */
  NoTrial = 7,
}

export enum QpCall {
  Start = 0,
  Load = 1,
  /** Runs all the slices. */
  Solve = 2,
  Result = 3,
}

/** Indices of u32 words. Work is in instructions on the emulator, and 0 where the board cannot count them. */
export enum Info {
  Version = 0,
  ImageBytes = 1,
  /** The CRC-32 of the Wasm module that it was built from. */
  ModuleCrc = 2,
  TickMax = 3,
  SliceMax = 4,
  ReplanMax = 5,
  QpWork = 6,
  /** High-water marks, in bytes. */
  StackUsed = 7,
  PoolUsed = 8,
  /** 1 if the board runs without its image, having reset three times in a row just after starting with it. */
  IsImageSetAside = 9,
  Count = 10,
}

/** Byte offsets in the header of a flash slot. It is written last, and its magic last of all. */
export enum Slot {
  Sequence = 0,
  Length = 4,
  /** The image's CRC-32, XOR the sequence number. */
  Crc = 8,
  Magic = 12,
  HeaderBytes = 16,
  /** "SLOT" */
  MagicValue = 0x544f4c53,
}
