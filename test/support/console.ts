import { spawn } from "node:child_process";
import { once } from "node:events";
import { request } from "node:http";
import { createInterface } from "node:readline";
import { expect, onTestFinished } from "vitest";
import { packageFile } from "../../host/base/package-files.js";
import { CLI, scratch } from "./files.js";

export const RING_ROAD = packageFile("examples", "routes", "ring-road.csv");
const SOON = { timeout: 60000, interval: 100 };

/** Starts a command that serves the console. `stop` is Ctrl-C, and gives its exit code. */
export async function launchConsole(command, args, options = {}) {
  const child = spawn(command, args.map(String), { stdio: ["ignore", "pipe", "pipe"], ...options });
  const exited = once(child, "exit").then(([code]) => code);
  let stderr = "";
  child.stderr.on("data", (chunk) => (stderr += chunk));
  const stop = () => (child.kill("SIGINT"), exited);
  onTestFinished(async () => void (await stop()));
  const printed = once(createInterface(child.stdout), "line");
  const [url] = await Promise.race([printed, exited.then((code) => Promise.reject(new Error(`${code}: ${stderr}`)))]);
  return { url, stop, child };
}

/** On a free port, unless the arguments name one. */
export const startConsole = (...args) =>
  launchConsole(process.execPath, [CLI, "console", "--listen", 0, "--out", scratch("recordings"), ...args]);

/** A request to a console on this machine, with its path and headers exactly as given. */
export function ask(url, path, { method = "GET", headers = {}, body = undefined } = {}) {
  return new Promise<{ status; text; headers }>((resolve, reject) => {
    const sent = request(
      { host: "127.0.0.1", port: new URL(url).port, path, method, headers, agent: false },
      (response) => {
        let text = "";
        response.on("data", (chunk) => (text += chunk));
        response.on("close", () => resolve({ status: response.statusCode, text, headers: response.headers }));
      },
    );
    sent.on("error", reject);
    if (typeof body === "function") body(sent);
    else sent.end(body);
  });
}

export const post = (url, action) => ask(url, "/action", { method: "POST", body: JSON.stringify(action) });

/** Waits until a part of the page says something. */
export const expectText = (page, selector, pattern) =>
  expect.poll(() => page.textContent(selector), SOON).toMatch(pattern);

export const eventually = (read) => expect.poll(read, SOON);
