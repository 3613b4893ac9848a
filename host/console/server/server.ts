import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError, messageOf, TargetError } from "../../base/errors.js";
import { parseJson } from "../../base/files/structured.js";
import { Session, type SessionOptions } from "../session.js";
import type { Source } from "../sources/source.js";
import { TooLargeError } from "../work/dropped.js";
import { Access } from "./access.js";
import { type Asset, HTML, readAssets } from "./assets.js";
import { Audience } from "./audience.js";

export const USUAL_PORT = 7833;
const MAX_ACTION_BYTES = 4096;
const TEXT = "text/plain";

const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
/** A report has its scripts inside it, so it is shut out of the console's origin. */
const REPORT_POLICY =
  "sandbox allow-scripts; default-src 'none'; script-src 'unsafe-inline' data:; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'";
const HEADERS = {
  "Cache-Control": "no-store",
  "Content-Security-Policy": POLICY,
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
};

export interface Listening {
  host: string;
  /** Without it: the usual one, or if that is taken any. */
  port?: number;
}

export interface RunningConsole {
  links: string[];
  /** Resolves to the folder of a recording that was under way. */
  close(): Promise<string | undefined>;
}

function send(response: ServerResponse, status: number, { type, body, headers }: Asset): void {
  response.writeHead(status, { ...HEADERS, "Content-Type": `${type}; charset=utf-8`, ...headers }).end(body);
}

/** Closing the connection leaves the rest of a refused body unread. */
function refuse(response: ServerResponse, status: number, body: string): void {
  if (response.headersSent) response.destroy();
  else send(response, status, { type: TEXT, body, headers: { Connection: "close" } });
}

/** Leaving the loop early must not end the connection, which the refusal still needs. */
const bodyOf = (request: IncomingMessage): AsyncIterable<Buffer> => request.iterator({ destroyOnReturn: false });

async function actionIn(request: IncomingMessage): Promise<unknown> {
  let body = Buffer.of();
  for await (const chunk of bodyOf(request)) {
    body = Buffer.concat([body, chunk]);
    if (body.length > MAX_ACTION_BYTES)
      throw new TooLargeError(`The request: larger than the limit of ${MAX_ACTION_BYTES} bytes.`);
  }
  return parseJson("The request", body.toString());
}

/** What the page's work has made. */
function productAt(path: string, { drafts, recordings: { calibration } }: Session): Asset | undefined {
  if (path === "/draft.json" && drafts.drawing)
    return { type: "application/json", body: JSON.stringify(drafts.drawing) };
  if (path === "/calibration.html" && calibration)
    return { type: HTML, body: calibration.report, headers: { "Content-Security-Policy": REPORT_POLICY } };
  if (path === "/calibrated.yaml" && calibration?.vehicle)
    return {
      type: "application/yaml",
      body: calibration.vehicle.text,
      headers: { "Content-Disposition": "attachment" },
    };
  return undefined;
}

function statusOf(error: unknown): number {
  if (error instanceof TooLargeError) return 413;
  return error instanceof InputError ? 400 : error instanceof TargetError ? 502 : 500;
}

class Router {
  private readonly assets = readAssets();

  constructor(
    private readonly access: Access,
    private readonly session: Session,
    private readonly audience: Audience,
  ) {}

  async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [path, ...rest] = (request.url ?? "").split("?");
    const query = new URLSearchParams(rest.join("?"));
    const objection = this.access.objectionTo(request, query);
    if (objection !== undefined) return refuse(response, 403, objection);
    const { session, access } = this;
    if (request.method === "GET" && path === "/events") {
      response.writeHead(200, { ...HEADERS, "Content-Type": "text/event-stream" });
      return session.catchUp(this.audience.admit(response));
    }
    if (request.method === "GET" || request.method === "HEAD") {
      const asset = this.assets.get(path) ?? productAt(path, session);
      if (path === "/" && access.cookie) response.setHeader("Set-Cookie", access.cookie);
      return asset ? send(response, 200, asset) : refuse(response, 404, "The console has no such file.");
    }
    if (request.method === "POST" && path === "/action") await session.act(await actionIn(request));
    else if (request.method === "PUT" && path === "/dropped") {
      const declaredBytes = Number(request.headers["content-length"] ?? 0);
      await session.drafts.dropped.add(query.get("name") ?? "", query.has("more"), declaredBytes, bodyOf(request));
      session.drafts.useLine(undefined);
    } else return refuse(response, 404, "The console does no such thing.");
    response.writeHead(204, HEADERS).end();
  }
}

async function listen(server: Server, { host, port }: Listening): Promise<AddressInfo> {
  try {
    await new Promise<void>((resolve, reject) =>
      server.once("error", reject).listen(port ?? USUAL_PORT, host, resolve),
    );
    return server.address() as AddressInfo;
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === "EADDRINUSE";
    if (isTaken && port === undefined) return listen(server, { host, port: 0 });
    const cure = isTaken
      ? "that port is in use. Choose another"
      : `${messageOf(error)}. Give an address of this computer, and a port that you may use`;
    throw new InputError(`--listen ${host}:${port ?? USUAL_PORT}: ${cure}.`);
  }
}

/** Serves the page, and starts to watch the source. */
export async function serveConsole(
  source: Source,
  options: SessionOptions,
  listening: Listening,
): Promise<RunningConsole> {
  const server = createServer();
  const [access, audience] = [new Access(await listen(server, listening), listening.host), new Audience()];
  const session = new Session(source, options, audience.publish);
  const router = new Router(access, session, audience);
  server.on("request", (request, response) => {
    router.answer(request, response).catch((error: unknown) => {
      const status = statusOf(error);
      refuse(response, status, `${status === 500 ? "Steerline has a fault of its own here: " : ""}${messageOf(error)}`);
    });
  });
  const close = (): Promise<string | undefined> => {
    server.close().closeAllConnections();
    return session.close();
  };
  return { links: access.links, close };
}
