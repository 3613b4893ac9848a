import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import importSort from "eslint-plugin-simple-import-sort";
import tseslint from "typescript-eslint";

export default defineConfig(
  { ignores: ["build", "dist", "out"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    plugins: { "simple-import-sort": importSort },
    rules: {
      "simple-import-sort/imports": ["error", { groups: [["^node:", "^@?\\w", "^", "^\\."]] }],
    },
  },
  { files: ["**/*.ts"], rules: { "@typescript-eslint/no-import-type-side-effects": "error" } },
  {
    files: ["assembly/**/*.ts", "host/**/*.ts", "scripts/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "max-lines-per-function": ["error", { max: 70 }],
      "max-depth": ["error", 3],
    },
  },
  {
    files: ["host/**/*.ts", "scripts/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/no-floating-promises": "error", "@typescript-eslint/no-misused-promises": "error" },
  },
  {
    // The boundary's enums are tables of offsets and sizes, in which values repeat.
    files: ["assembly/boundary/*.ts"],
    rules: { "@typescript-eslint/no-duplicate-enum-values": "off" },
  },
  {
    // In AssemblyScript, 64-bit integers are number literals.
    files: ["assembly/**/*.ts", "test/assembly/**/*.spec.ts"],
    rules: { "no-loss-of-precision": "off" },
  },
);
