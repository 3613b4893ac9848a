import { describe, expect, it } from "vitest";
import { readDbc } from "../../../host/formats/can/dbc.js";
import { execute, scratch } from "../../support/files.js";
import { describeWith, PYTHON, shared } from "../../support/needs.js";

const read = (text) => readDbc(scratch("file.dbc", text));
const message = (id, name) => `BO_ ${id} ${name}: 8 X\n SG_ A : 0|8@1+ (1,0) [0|0] "" X\n`;

describe("a DBC file", () => {
  it.each([
    'CM_ "no semicolon"',
    'CM_ "never closed',
    'CM_ "a 17" wheel";',
    'CM_ "an \\" escape";',
    'CM_ "closed"; // and a remark',
    'CM_ "two\nlines, no semicolon"',
    'CM_ "\nBO_ 9 QUOTED: 8 X\n";',
  ])("loses no message after %j", (comment) => {
    const text = `${message(1, "FIRST")}${comment}\n${message(2, "SECOND")}CM_ BO_ 2 "another";\n`;
    expect(read(text).map(({ name, signals }) => [name, signals.size])).toEqual([
      ["FIRST", 1],
      ["SECOND", 1],
    ]);
  });

  it("has a 29-bit identifier wherever it is too large for 11", () => {
    expect(read(message(0x18fef100, "BARE") + message(0x80000005, "FLAGGED")).map(({ id }) => id >>> 0)).toEqual([
      0x98fef100, 0x80000005,
    ]);
  });

  it("does not give the signals of an unreadable message to the one before", () => {
    const [first, second] = read(`${message(1, "FIRST")}BO_ 2 TWO WORDS: 8 X\n SG_ B : 8|8@1+ (1,0) [0|0] "" X`);
    expect([[...first.signals.keys()], first.fault, second.id]).toEqual([["A"], undefined, 2]);
    expect(second.fault).toMatch(/line 3: cannot read the message/);
  });
});

describeWith(["shared"], "the reported DBC file", () => {
  it("has its second message", () => {
    expect(readDbc(shared("reports", "open-comment.dbc")).map(({ name }) => name)).toEqual(["FIRST", "SECOND"]);
  });
});

describeWith(["shared", "python"], "real DBC files", () => {
  const DESCRIBE = `
import cantools, json, re, sys
def load(file):
  return cantools.database.load_string(re.sub(r"(?m)^VAL_ [0-9].*", "", open(file, encoding="latin-1").read()), "dbc", strict=False)
print(json.dumps([
  sorted(
    f"{m.frame_id} {m.length} {s.start} {s.length} {s.byte_order[0]} {s.is_signed:d} {s.is_float:d} {s.multiplexer_ids}"
    for m in load(file).messages for s in m.signals
  ) for file in sys.argv[1:]]))`;

  it("have every signal that cantools finds, laid out the same", async () => {
    const files = ["odrive", "raptor", "rivian", "tesla_can"].map((name) => shared("dbc", `${name}.dbc`));
    const ours = files.map((file) =>
      readDbc(file)
        .flatMap(({ id, length, signals }) =>
          [...signals.values()].map(({ startBit, bits, isBigEndian, isSigned, isFloat, page }) =>
            [id & 0x1fffffff, length, startBit, bits.length, isBigEndian ? "b" : "l", +isSigned, +isFloat]
              .concat(page ? `[${page.lowest}]` : "None")
              .join(" "),
          ),
        )
        .sort(),
    );
    const { stdout, stderr } = await execute(PYTHON, ["-c", DESCRIBE, ...files]);
    expect(ours, stderr).toEqual(JSON.parse(stdout));
  });
});
