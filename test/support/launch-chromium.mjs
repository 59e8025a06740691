import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

// The browser talks to the test's own server and to nothing else.
const QUIET = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-quic",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export function launchChromium() {
  const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
  const path = process.env.CHROMIUM_PATH || onPath.find((each) => existsSync(each));
  if (!path) throw new Error("Chromium is needed: put chromium on PATH, or set CHROMIUM_PATH.");
  return chromium.launch({ executablePath: path, args: QUIET });
}
