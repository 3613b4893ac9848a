// The command line: what it takes, and what it prints and writes.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Command, Option } from "commander";
import { type Checkout, withInputs } from "./checkout.js";
import type { Fact } from "./facts.js";
import { readPlan } from "./plan.js";

const TARGETS = ["node", "wamr", "stm32-qemu", "riscv-qemu", "serial:PORT"];

/** The help text leaves out which flags are required, so the program is caught just before it reads its arguments. */
async function programOf(checkout: Checkout): Promise<Command> {
  const commander = createRequire(checkout.path("package.json"))("commander") as { Command: typeof Command };
  const programs: Command[] = [];
  commander.Command.prototype.parseAsync = function (this: Command) {
    programs.push(this);
    return Promise.resolve(this);
  };
  await checkout.load("dist/host/cli.js");
  return programs[0];
}

function accepts(option: Option, text: string): boolean {
  try {
    option.parseArg?.(text, undefined);
    return true;
  } catch {
    return false;
  }
}

function describeOption(option: Option): string[] {
  const choices = option.long === "--target" ? TARGETS.filter((name) => accepts(option, name)) : option.argChoices;
  return [
    option.required ? "takes a value" : "stands alone",
    ...(option.mandatory ? [] : ["optional"]),
    ...(option.short ? [`also ${option.short}`] : []),
    ...(choices ?? []).map((choice) => `may be ${choice}`),
    ...(option.defaultValue === undefined ? [] : [`default ${JSON.stringify(option.defaultValue)}`]),
  ];
}

export async function flagFacts(checkout: Checkout): Promise<Fact[]> {
  const program = await programOf(checkout);
  return [program, ...program.commands].flatMap((command) => {
    const [name, taken] = [command.name(), command.registeredArguments];
    const counts = `from ${taken.filter(({ required }) => required).length} to ${taken.length}`;
    return [
      [`arguments ${name}`, counts] as const,
      ...command.options.flatMap((option) =>
        describeOption(option).map((fact): Fact => [`flag ${name} ${option.long}`, fact]),
      ),
    ];
  });
}

function keysOf(value: unknown, path = ""): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => keysOf(item, `${path}[]`));
  if (!(value instanceof Object)) return [`${path} ${typeof value}`];
  return Object.entries(value).flatMap(([key, item]) => keysOf(item, path ? `${path}.${key}` : key));
}

/** A table's columns with their places, or the keys of JSON with their types. */
function shapeOf(text: string): string[] {
  if (text.startsWith("{")) return keysOf(JSON.parse(text));
  const [header] = text.split("\n");
  return header.includes(",") ? header.split(",").map((name, index) => `column ${index + 1} ${name}`) : [];
}

export function outputFacts(checkout: Checkout, folder: string): Promise<Fact[]> {
  return withInputs(folder, (copy) => {
    const list = (): string[] => readdirSync(copy, { recursive: true, encoding: "utf8" }).sort();
    return readPlan(folder).commands.flatMap((line) => {
      const before = list();
      const { status, stdout } = checkout.steerline(copy, line.split(" "));
      const written = list().filter((file) => !before.includes(file));
      const shapes = written
        .filter((file) => /\.(csv|json)$/.test(file))
        .flatMap((file) => shapeOf(readFileSync(join(copy, file), "utf8")).map((fact): Fact => [`file ${file}`, fact]));
      const facts = [`exits ${status}`, ...written.map((file) => `writes ${file}`), ...shapeOf(stdout)];
      return [...facts.map((fact): Fact => [`run ${line}`, fact]), ...shapes];
    });
  });
}
