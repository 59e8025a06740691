import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { causeOf, errorCode, errorMessage, SpecctlError, usageError } from "../../base/errors/errors.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { contentPolicy } from "./pages/frame.js";
import { servedPages } from "./served-pages.js";
import { follow } from "./survey/follow.js";

export const DEFAULT_PORT = 4680;
const LOOPBACK = "127.0.0.1";
/** Any other name is a site that had its DNS point here. The port is free, since a tunnel may change it. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const HEADERS = {
  "Content-Security-Policy": contentPolicy(true),
  "Cache-Control": "no-store",
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "no-referrer",
  "X-Content-Type-Options": "nosniff",
};

export interface ServeBoardInput {
  /** 0 takes any free one. */
  port?: number;
}

export interface ServedBoard {
  url: string;
  port: number;
  close(): Promise<void>;
}

/** Serves the live board on loopback until it is closed. It writes nothing. */
export async function serveBoard(
  workspace: Workspace,
  { port = DEFAULT_PORT }: ServeBoardInput = {},
): Promise<ServedBoard> {
  const server = await listen(port);
  const updates = new Updates();
  const starting = follow(workspace, () => updates.announce());
  const pages = starting.then(({ survey }) => servedPages(survey));
  server.on("request", (request, response) => {
    pages
      .then((pageAt) => answer(request, response, pageAt, updates))
      .catch((error) => reply(response, 500, `This page could not be made: ${errorMessage(error)}`));
  });
  const stopServing = (): void => {
    server.close();
    server.closeAllConnections();
  };
  await pages.catch((error) => {
    stopServing();
    throw error;
  });
  const bound = (server.address() as AddressInfo).port;
  return {
    url: `http://${LOOPBACK}:${bound}/`,
    port: bound,
    async close() {
      stopServing();
      await (await starting).close();
    },
  };
}

async function listen(port: number): Promise<Server> {
  if (!Number.isInteger(port) || port < 0 || port > 65535)
    throw usageError(`${port} is not a port`, "give a whole number up to 65535");
  const server = createServer().listen(port, LOOPBACK);
  try {
    await once(server, "listening");
    return server;
  } catch (error) {
    const fix = "choose another with --port, or take any free one with --port 0";
    if (errorCode(error) === "EADDRINUSE")
      throw new SpecctlError("port_busy", `port ${port} is in use, perhaps by another board`, fix);
    const instead = `${fix}; where no port is allowed, as in a sandbox, write a file with --out`;
    throw new SpecctlError("port_refused", `port ${port} can't be opened (${causeOf(error)})`, instead);
  }
}

async function answer(
  request: IncomingMessage,
  response: ServerResponse,
  pageAt: ReturnType<typeof servedPages>,
  updates: Updates,
): Promise<void> {
  if (!OWN_HOST.test(request.headers.host ?? ""))
    return reply(response, 403, "The board answers only as 127.0.0.1 or localhost.");
  if (request.method !== "GET" && request.method !== "HEAD")
    return reply(response.setHeader("Allow", "GET, HEAD"), 405, "The board is read-only.");
  const [path = ""] = (request.url ?? "").split("?");
  if (path === "/events" && request.method === "GET") return updates.subscribe(response);
  const { status, body } = await pageAt(path, updates.version);
  reply(response, status, body, "text/html");
}

function reply(response: ServerResponse, status: number, body: string, type = "text/plain"): void {
  response.writeHead(status, { ...HEADERS, "Content-Type": `${type}; charset=utf-8` }).end(body);
}

/** Tells open pages which version of the board is current, as server-sent events. Each then fetches itself again. */
class Updates {
  version = randomUUID();
  readonly #listeners = new Set<ServerResponse>();

  subscribe(response: ServerResponse): void {
    response.writeHead(200, { ...HEADERS, "Content-Type": "text/event-stream" });
    response.write(`retry: 1000\ndata: ${this.version}\n\n`);
    this.#listeners.add(response);
    response.on("close", () => this.#listeners.delete(response));
  }

  announce(): void {
    this.version = randomUUID();
    for (const response of this.#listeners) response.write(`data: ${this.version}\n\n`);
  }
}
