import { request } from "node:http";
import { expect, onTestFinished } from "vitest";

/** Polls until the expectation holds. The limit only guards against a hang. */
export const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 40 });

/** Starts a command that runs until it is stopped, which the end of the test does. */
export function keepRunning(made, args, options = {}) {
  const running = made.start(args, options);
  const stop = () => {
    running.child.kill("SIGTERM");
    return running.ended;
  };
  onTestFinished(async () => void (await stop()));
  return { ...running, stop };
}

/** A `watch --json` that has said that it is ready. */
export async function startWatch(made, options = {}) {
  const running = keepRunning(made, ["watch", "--json"], options);
  const events = () =>
    running.output.stdout
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line).data);
  const heard = (event) => eventually(events).toContainEqual(expect.objectContaining(event));
  await heard({ event: "ready" });
  return { ...running, events, heard };
}

/** A `board` that has printed its address. */
export async function startBoard(made, { port = 0, ...options } = {}) {
  const running = keepRunning(made, ["board", "--port", String(port), "--json"], options);
  await eventually(() => running.output.stdout).toContain("\n");
  const address = JSON.parse(running.output.stdout).data;
  const ask = (path, settings = {}) =>
    new Promise((resolve, reject) => {
      request({ host: "127.0.0.1", port: address.port, path, ...settings }, async (response) => {
        const body = (await response.setEncoding("utf8").toArray()).join("");
        resolve({ status: response.statusCode, headers: response.headers, body });
      })
        .on("error", reject)
        .end();
    });
  return { ...running, ...address, ask, text: async (path = "/") => textOf((await ask(path)).body) };
}

/** The words of a page's main part, without its markup. */
export function textOf(page) {
  return page
    .slice(page.indexOf("<main"))
    .replace(/<[^>]*>/g, " ")
    .replace(/\s+/g, " ");
}

export function hoursAgo(hours) {
  return { now: () => new Date(Date.now() - hours * 3_600_000) };
}
