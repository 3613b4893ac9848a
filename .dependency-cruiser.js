// Imports run one way: down the wings, which are listed here from the top. Those on one level do not import each other.
const FIRMWARE = [
  ["workshop/"],
  ["[^/]+$"],
  ["control/"],
  ["plan/"],
  ["sense/", "bus/"],
  ["image/"],
  ["base/"],
  ["boundary/"],
];
const HOST = [
  ["[^/]+$"],
  ["commands/"],
  ["console/"],
  ["report/"],
  ["calibration/"],
  ["bench/"],
  ["planning/"],
  ["ecu/"],
  ["formats/"],
  ["base/"],
];

const downwards = (root, levels) =>
  levels.flatMap((wings, level) =>
    wings.map((wing) => ({
      name: "imports-run-down",
      severity: "error",
      from: { path: `^${root}/${wing}` },
      to: { path: `^${root}/`, pathNot: [wing, ...levels.slice(level + 1).flat()].map((path) => `^${root}/${path}`) },
    })),
  );

export default {
  forbidden: [
    ...downwards("assembly", FIRMWARE),
    ...downwards("host", HOST),
    { name: "no-circles", severity: "error", from: {}, to: { circular: true } },
    {
      name: "every-folder-is-a-wing",
      severity: "error",
      from: {
        path: "^(assembly|host)/",
        pathNot: [...FIRMWARE.flat().map((wing) => `^assembly/${wing}`), ...HOST.flat().map((wing) => `^host/${wing}`)],
      },
      to: {},
    },
    {
      name: "the-host-sees-only-the-boundary",
      severity: "error",
      from: { path: "^host/" },
      to: { path: "^(assembly|scripts|test)/", pathNot: "^assembly/boundary/" },
    },
    {
      name: "the-firmware-stands-alone",
      severity: "error",
      from: { path: "^assembly/" },
      to: { pathNot: "^assembly/" },
    },
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: { path: "node_modules" } },
};
