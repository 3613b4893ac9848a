// Compiles the supervisor alone, with a probe around every comparison and condition. A probe notes which ways it has
// gone, and one probe at a time can be made to give the opposite answer.
import { readFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import ts from "typescript";
import { packageFile } from "../../host/base/package-files.js";

const { LessThanToken, ExclamationEqualsToken, LessThanSlashToken, AmpersandAmpersandToken, BarBarToken } =
  ts.SyntaxKind;

function probe(file, text, sites) {
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);
  const nodes = new Set();
  const visit = (node) => {
    const operator = ts.isBinaryExpression(node) ? node.operatorToken.kind : 0;
    if (operator >= LessThanToken && operator <= ExclamationEqualsToken && operator !== LessThanSlashToken)
      nodes.add(node);
    if (operator === AmpersandAmpersandToken || operator === BarBarToken) nodes.add(node.left).add(node.right);
    if (ts.isIfStatement(node)) nodes.add(node.expression);
    if (ts.isConditionalExpression(node)) nodes.add(node.condition);
    ts.forEachChild(node, visit);
  };
  visit(source);
  const edits = [...nodes].flatMap((node) => {
    sites.push(`${file}:${source.getLineAndCharacterOfPosition(node.getStart()).line + 1} ${node.getText()}`);
    return [
      { at: node.getStart(), order: -node.end, text: `probe(${sites.length - 1}, ` },
      { at: node.end, order: 0, text: ")" },
    ];
  });
  const probed = edits
    .sort((a, b) => b.at - a.at || b.order - a.order)
    .reduce((all, { at, text }) => all.slice(0, at) + text + all.slice(at), text);
  return `@external("env", "probe") declare function probe(site: i32, value: bool): bool;\n${probed}`;
}

function setters(file, object) {
  const fields = readFileSync(packageFile("assembly", file), "utf8").matchAll(/^ {2}(\w+): (\w+) = /gm);
  return [...fields]
    .map(([, name, type]) => `export function set_${name}(value: ${type}): void { ${object}.${name} = value; }`)
    .join("\n");
}

const ENTRY = `
  import { FixState, Gear, Reason } from "./assembly/boundary/status";
  import { Vehicle } from "./assembly/image/vehicle";
  import { SupervisorInputs } from "./assembly/control/supervisor/inputs";
  import { Supervisor } from "./assembly/control/supervisor/supervisor";
  const vehicle = new Vehicle();
  const now = new SupervisorInputs();
  const supervisor = new Supervisor(vehicle, now);
  export function tick(): void { supervisor.tick(); }
  ${["state", "reason", "blocker", "releaseReason"].map((name) => `export function ${name}(): i32 { return supervisor.${name}; }`).join("\n")}
  export function commandRad(): f32 { return supervisor.commandRad; }
  ${setters("image/vehicle.ts", "vehicle")}
  ${setters("control/supervisor/inputs.ts", "now")}`;

export async function compileSupervisor() {
  const sites = [];
  let binary;
  const { error, stderr } = await asc.main(
    ["harness.ts", "--runtime", "stub", "--use", "abort=", "--outFile", "harness.wasm"],
    {
      readFile: (file) => {
        if (file === "harness.ts") return ENTRY;
        if (!file.startsWith("assembly/")) return null;
        const text = readFileSync(packageFile(file), "utf8");
        return file.startsWith("assembly/control/supervisor/") ? probe(file, text, sites) : text;
      },
      writeFile: (_, contents) => void (binary = contents),
    },
  );
  if (error) throw new Error(stderr.toString());
  const module = new WebAssembly.Module(binary);
  const outcomes = sites.map(() => new Set());
  const start = (flipped = -1) => {
    const onProbe = (site, value) => {
      if (flipped < 0) outcomes[site].add(value !== 0);
      return Number((value !== 0) !== (site === flipped));
    };
    return new WebAssembly.Instance(module, { env: { probe: onProbe } }).exports;
  };
  return { sites, outcomes, start };
}
