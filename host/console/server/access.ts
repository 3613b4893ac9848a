import { randomBytes, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { hostname, networkInterfaces } from "node:os";

const LOOPBACK_NAMES = ["localhost", "127.0.0.1", "[::1]"];
const ANY = ["0.0.0.0", "::"];

const inUrl = (host: string): string => (isIPv6(host) ? `[${host}]` : host).toLowerCase();

function isSame(given: string, secret: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(secret)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/**
 * Who may use the console. Any page in the user's browser can send requests to this machine, and can point a name of its
 * own at it; so the `Host` must be one of ours, and any `Origin` the same. Beyond loopback there is a token too.
 */
export class Access {
  private readonly token: string | undefined;
  private readonly cookieName: string;

  /** `named` is the host as the user gave it. */
  constructor(
    private readonly bound: AddressInfo,
    private readonly named: string,
  ) {
    const isLoopback = /^(::ffff:)?127\.|^::1$/.test(bound.address);
    this.token = isLoopback ? undefined : randomBytes(16).toString("base64url");
    // Cookies are shared among a host's ports.
    this.cookieName = `steerline-${bound.port}`;
  }

  /** The addresses to open, with the best first. */
  get links(): string[] {
    const hosts = ANY.includes(this.bound.address) ? [...this.networkAddresses(true), "127.0.0.1"] : [this.named];
    const query = this.token === undefined ? "" : `?token=${this.token}`;
    return hosts.map((host) => `http://${inUrl(host)}:${this.bound.port}/${query}`);
  }

  /** What carries the token on the requests that the page itself makes. */
  get cookie(): string | undefined {
    return this.token && `${this.cookieName}=${this.token}; Path=/; HttpOnly; SameSite=Strict`;
  }

  /** Why a request is refused, if it is. */
  objectionTo({ headers }: IncomingMessage, query: URLSearchParams): string | undefined {
    const host = headers.host?.toLowerCase() ?? "";
    const port = this.bound.port;
    if (!this.hosts().some((name) => host === `${name}:${port}` || (port === 80 && host === name)))
      return "This is not the console's address. Open the link that it printed.";
    if (headers.origin !== undefined && headers.origin.toLowerCase() !== `http://${host}`)
      return "The console takes no requests from other pages.";
    const cookie = headers.cookie?.split(/;\s*/).find((pair) => pair.startsWith(`${this.cookieName}=`));
    const given = query.get("token") ?? cookie?.slice(this.cookieName.length + 1) ?? "";
    return this.token === undefined || isSame(given, this.token)
      ? undefined
      : "The token is missing or wrong. Open the link that the console printed: it has a new one each time.";
  }

  /** They are looked up each time, as a cab's computer may join its network late. */
  private hosts(): string[] {
    const { address } = this.bound;
    const names = this.token === undefined || ANY.includes(address) ? [...LOOPBACK_NAMES] : [];
    if (this.token !== undefined) names.push(hostname(), `${hostname()}.local`);
    return [...names, ...(ANY.includes(address) ? this.networkAddresses(false) : [address, this.named])].map(inUrl);
  }

  private networkAddresses(isOnlyIPv4: boolean): string[] {
    return Object.values(networkInterfaces())
      .flatMap((entries) => entries ?? [])
      .filter(({ internal, family }) => !internal && (family === "IPv4" || !isOnlyIPv4))
      .map(({ address }) => address);
  }
}
