import { readFile } from "node:fs/promises";
import { relative, resolve } from "node:path";
import asc from "assemblyscript/asc";
import { packageFile } from "../../host/base/package-files.js";

/** Compiles a variant of the ECU module, in which `edit` may rewrite each source file, named from the package's root. */
export async function compileVariant(
  entry: string,
  edit: (file: string, text: string) => string,
  flags: readonly string[] = [],
): Promise<WebAssembly.Module> {
  let binary: Uint8Array = new Uint8Array();
  const { error } = await asc.main(
    [entry, "--target", "ecu", "--baseDir", packageFile(), "--outFile", "variant.wasm", ...flags],
    {
      stderr: process.stderr,
      readFile: (name, folder) =>
        readFile(resolve(folder, name), "utf8").then(
          (text) => edit(relative(packageFile(), resolve(folder, name)).replaceAll("\\", "/"), text),
          () => null,
        ),
      writeFile: (_, contents) => void (typeof contents !== "string" && (binary = contents)),
    },
  );
  if (error) throw error;
  return new WebAssembly.Module(new Uint8Array(binary));
}
