// Loaded with --require: appends the path of each file that the program opens to the file named by OPENS_LOG.
const fs = require("node:fs");

const { openSync } = fs;
const log = openSync(process.env.OPENS_LOG, "a");
fs.openSync = (path, ...rest) => {
  fs.writeSync(log, `${path}\n`);
  return openSync(path, ...rest);
};
