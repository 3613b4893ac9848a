import { spawnSync } from "node:child_process";
import { type Command, Option } from "commander";
import { InputError, TargetError } from "../base/errors.js";
import { packageFile } from "../base/package-files.js";
import { buildPath, buildStm32, generatedDir, stm32Image } from "../ecu/boards/build.js";
import { requireTools } from "../ecu/boards/tools.js";
import { example } from "./options.js";

const BOARDS = ["feather", "discovery", "esp32", "esp32s3"] as const;
type Board = (typeof BOARDS)[number];

interface Options {
  board: Board;
  tool?: "dfu-util" | "openocd";
  port?: string;
  dryRun?: boolean;
}

/** Neither STM32 tool erases more than the program needs, so the route slots survive. */
function commandFor({ board, tool, port }: Options): string[] {
  if (board === "esp32" || board === "esp32s3") {
    if (tool) throw new InputError("--tool is for the STM32 boards; an ESP32 is flashed with idf.py.");
    const folder = buildPath(board);
    const settings = [
      `IDF_TARGET=${board}`,
      `SDKCONFIG=${folder}/sdkconfig`,
      `GENERATED_DIR=${generatedDir()}`,
    ].flatMap((setting) => ["-D", setting]);
    return [
      "idf.py",
      "-C",
      packageFile("boards", "esp32"),
      "-B",
      folder,
      ...settings,
      ...(port ? ["-p", port] : []),
      "build",
      "flash",
    ];
  }
  const image = stm32Image(board);
  if ((tool ?? (board === "feather" ? "dfu-util" : "openocd")) === "dfu-util") {
    return [
      "dfu-util",
      "--device",
      "0483:df11",
      "--alt",
      "0",
      "--dfuse-address",
      "0x08000000:leave",
      "--download",
      `${image}.bin`,
    ];
  }
  return [
    "openocd",
    "-f",
    "interface/stlink.cfg",
    "-f",
    "target/stm32f4x.cfg",
    "-c",
    `program {${image}.elf} verify reset exit`,
  ];
}

function forShell(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function flash(options: Options): void {
  const [tool, ...args] = commandFor(options);
  console.log([tool, ...args].map(forShell).join(" "));
  if (options.dryRun) return;
  requireTools(
    "Flashing",
    [tool],
    tool === "idf.py"
      ? "Install ESP-IDF 5.1 or later, and run its export script."
      : `On Debian: apt-get install ${tool}`,
  );
  if (options.board === "feather" || options.board === "discovery") buildStm32(options.board);
  if (spawnSync(tool, args, { stdio: "inherit" }).status !== 0) {
    throw new TargetError(`${tool} failed, as shown above. docs/boards.md says how to connect the board.`);
  }
}

export function addFlash(program: Command): void {
  const command = program
    .command("flash")
    .description("build the firmware for a board, and write it with the usual tool")
    .addOption(new Option("--board <board>", "which board").choices(BOARDS).makeOptionMandatory())
    .addOption(
      new Option("--tool <tool>", "default: dfu-util for the Feather, openocd for the Discovery").choices([
        "dfu-util",
        "openocd",
      ]),
    )
    .option("--port <port>", "an ESP32's serial port")
    .option("--dry-run", "only print the command")
    .action(flash);
  example(command, "flash --board feather --dry-run");
}
