// Preloaded into the program to fix its clock and its ids, so that the shipped code needs no switch.
const crypto = require("node:crypto");

const now = Date.parse(process.env.TRANSCRIPT_TIME);
globalThis.Date = class extends Date {
  constructor(...values) {
    super(...(values.length > 0 ? values : [now]));
  }

  static now() {
    return now;
  }
};
// Everything takes no time, so nothing that waits for a deadline belongs in a transcript.
performance.now = () => 0;

let count = 0;
const nextBytes = () => crypto.createHash("sha256").update(`${now} ${process.argv[2]} ${count++}`).digest();
Math.random = () => nextBytes().readUIntBE(0, 6) / 2 ** 48;
crypto.randomBytes = (size) => nextBytes().subarray(0, size);
