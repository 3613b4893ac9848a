import { mkdirSync } from "node:fs";
import { expect, it } from "vitest";
import { findUpwardUses } from "../../scripts/c-layers.js";
import { scratch } from "../support/files.js";
import { describeWith } from "../support/needs.js";

const SOUND = {
  "low.h": "void low(void);",
  "low.c": '#include "low.h"\nvoid low(void) {}',
  "high.h": "void high(void);",
  "high.c": '#include "low.h"\nvoid high(void) { low(); }',
};

describeWith(["cc", "nm"], "the lint of boards/common", () => {
  it.each([
    ["nothing in files that run one way", {}, []],
    ["an include", { "low.h": '#include "high.h"' }, ["low.h includes high.h, which lies above it."]],
    [
      "a call without an include",
      { "low.c": "void high(void);\nvoid low(void) { high(); }" },
      ["low.c uses high of high.c, which lies above it."],
    ],
    ["a new file", { "other.h": "" }, ["other.h has no place in scripts/c-layers.ts."]],
  ])("finds %s", (name, changes, expected) => {
    mkdirSync(scratch(name));
    for (const [file, text] of Object.entries({ ...SOUND, ...changes })) scratch(`${name}/${file}`, `${text}\n`);
    expect(findUpwardUses(scratch(name), ["low", "high"], [])).toEqual(expected);
  });
});
