import { spawn } from "node:child_process";
import { type Command, Option } from "commander";
import { InputError, TargetError } from "../base/errors.js";
import { packageFile } from "../base/package-files.js";
import { buildPath, buildStm32, generatedDir, stm32Image } from "../ecu/boards/build.js";
import { buildEsp32c6, esp32c6Image, esptool } from "../ecu/boards/esp32c6.js";
import { requireTools } from "../ecu/boards/tools.js";
import { example } from "./options.js";

const BOARDS = ["feather", "discovery", "esp32", "esp32s3", "esp32c6"] as const;

interface Options {
  board: (typeof BOARDS)[number];
  tool?: "dfu-util" | "openocd";
  port?: string;
  dryRun?: boolean;
}

/** No tool erases more than the program needs, so the route slots survive. */
interface Recipe {
  command: string[];
  howToInstall: string;
  /** What to do first, which is also the likeliest cure for a failure. */
  advice?: string;
  build?: () => unknown;
  /** Whether the image was written although the tool says that it failed. */
  isHarmless?: (status: number | null, output: string) => boolean;
}

const DFU_IO_ERROR = 74;

function withDfu(board: "feather" | "discovery"): Recipe {
  const where = ["--device", "0483:df11", "--alt", "0", "--dfuse-address", "0x08000000:leave"];
  return {
    command: ["dfu-util", ...where, "--download", `${stm32Image(board)}.bin`],
    howToInstall: "On Debian: apt-get install dfu-util",
    advice:
      board === "feather"
        ? "Unplug the receiver from RX (PB11) before you reset the Feather: the bootloader takes its bytes for a host's, and then ignores USB."
        : undefined,
    build: () => buildStm32(board),
    // Told to leave, the chip may be gone before dfu-util has asked for its status.
    isHarmless: (status, output) => status === DFU_IO_ERROR && output.includes("File downloaded successfully"),
  };
}

function withOpenOcd(board: "feather" | "discovery"): Recipe {
  const scripts = ["-f", "interface/stlink.cfg", "-f", "target/stm32f4x.cfg"];
  return {
    command: ["openocd", ...scripts, "-c", `program {${stm32Image(board)}.elf} verify reset exit`],
    howToInstall: "On Debian: apt-get install openocd",
    build: () => buildStm32(board),
  };
}

function withIdf(board: "esp32" | "esp32s3", port: string | undefined): Recipe {
  const folder = buildPath(board);
  const settings = [`IDF_TARGET=${board}`, `SDKCONFIG=${folder}/sdkconfig`, `GENERATED_DIR=${generatedDir()}`];
  return {
    command: [
      ...["idf.py", "-C", packageFile("boards", "esp32"), "-B", folder],
      ...settings.flatMap((setting) => ["-D", setting]),
      ...(port ? ["-p", port] : []),
      ...["build", "flash"],
    ],
    howToInstall: "Install ESP-IDF 5.1 to 5.5, not 6, and run its export script.",
  };
}

function withEsptool(port: string | undefined): Recipe {
  const where = ["--chip", "esp32c6", ...(port ? ["--port", port] : [])];
  return {
    command: [esptool(), ...where, "write-flash", "0x0", `${esp32c6Image()}.bin`],
    howToInstall: `${packageFile("scripts", "setup")} installs it, as does pip install "esptool>=5".`,
    build: buildEsp32c6,
  };
}

function recipeFor({ board, tool, port }: Options): Recipe {
  if (board === "feather" || board === "discovery") {
    const usual = board === "feather" ? "dfu-util" : "openocd";
    return (tool ?? usual) === "dfu-util" ? withDfu(board) : withOpenOcd(board);
  }
  if (tool) throw new InputError("--tool is for the STM32 boards; an ESP32 is flashed with idf.py or esptool.");
  return board === "esp32c6" ? withEsptool(port) : withIdf(board, port);
}

function forShell(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Shows the tool's output as it comes, and resolves to whether the image was written. */
function write({ command: [tool, ...args], isHarmless }: Recipe): Promise<boolean> {
  const child = spawn(tool, args, { stdio: ["inherit", isHarmless ? "pipe" : "inherit", "inherit"] });
  let output = "";
  child.stdout?.on("data", (chunk: Buffer) => {
    output += chunk.toString();
    process.stdout.write(chunk);
  });
  return new Promise((resolve) => {
    child.on("error", () => resolve(false));
    child.on("close", (status) => resolve(status === 0 || (isHarmless?.(status, output) ?? false)));
  });
}

async function flash(options: Options): Promise<void> {
  const recipe = recipeFor(options);
  const [tool] = recipe.command;
  console.log(recipe.command.map(forShell).join(" "));
  if (recipe.advice) console.error(recipe.advice);
  if (options.dryRun) return;
  requireTools("Flashing", [tool], recipe.howToInstall);
  recipe.build?.();
  if (!(await write(recipe))) {
    const advice = recipe.advice === undefined ? "" : ` ${recipe.advice}`;
    throw new TargetError(`${tool} failed, as shown above.${advice} docs/boards.md says how to connect the board.`);
  }
  console.log("The firmware is written.");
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
