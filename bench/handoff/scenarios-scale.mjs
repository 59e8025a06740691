// More history, tasks or changes than a brief can hold, so that it has to choose.
import { IN_WORKING_TREE, times } from "./scenarios-kit.mjs";

const REASON = "because the support team compared both ways on last quarter's tickets and found this one clearer";

// Enough to fill a brief on their own.
const manyDecisions = (s) =>
  times(6, (round) =>
    s.checkpoint(
      "Print the shipping label",
      ...times(10, (index) => ["--decision", `Help page ${round}${index} keeps its wording, ${REASON}`]).flat(),
    ),
  );

function planTwoDone(s) {
  s.plan();
  s.done("T1");
  s.done("T2");
}

export const scale = [
  {
    name: "a rule under 60 later decisions",
    play(s) {
      planTwoDone(s);
      s.rule("Never call the live payment gateway");
      manyDecisions(s);
    },
    step: ["shipping label"],
    has: ["Never call the live payment gateway"],
  },
  {
    name: "a must-hold plain note under 60 later decisions",
    play(s) {
      planTwoDone(s);
      s.note("Never deploy on a Friday");
      manyDecisions(s);
    },
    step: ["shipping label"],
    has: ["Never deploy on a Friday"],
  },
  {
    name: "a decision about this task under 60 later ones",
    play(s) {
      planTwoDone(s);
      s.note("The shipping label must be ZPL, since the depot's printers take nothing else");
      manyDecisions(s);
    },
    step: ["shipping label"],
    has: ["must be ZPL"],
  },
  {
    name: "a dead end of this task under 14 later ones",
    play(s) {
      planTwoDone(s);
      s.failed("Drawing the shipping label with pdfkit", "Its barcodes don't scan", "Tidy the help pages");
      times(14, (index) =>
        s.failed(`Help page ${index} lost its layout on a phone`, `It was changed ${REASON}`, "Tidy the help pages"),
      );
      s.checkpoint("Print the shipping label");
      s.task("start", "T3");
    },
    step: ["shipping label"],
    has: ["pdfkit", "barcodes don't scan"],
  },
  {
    name: "one edit among 400 generated files",
    play(s) {
      planTwoDone(s);
      s.checkpoint("Print the shipping label");
      s.task("start", "T3");
      times(400, (index) => s.write(`api/generated/model-${index}.js`, `export const id = ${index};\n`));
      s.write("src/label.js", "export function print(parcel) {\n");
      s.write("test/barcode.test.js", "// The check digit is still to do\n");
    },
    step: ["shipping label"],
    has: ["src/label.js", "barcode.test.js", "api/"],
    handoff: IN_WORKING_TREE,
  },
  {
    name: "a task in hand deep in a list of 200",
    play(s) {
      s.plan(
        times(200, (index) => `- [${index < 40 ? "x" : " "}] T${index + 1} Move store ${index + 1} over\n`).join(""),
      );
      s.checkpoint("Move store 42 over", "--task", "T41");
      s.done("T42");
      s.task("start", "T163");
    },
    step: ["store 163"],
    notStep: ["store 42"],
  },
  {
    name: "a pasted log in the notes, with the point at its end",
    play(s) {
      planTwoDone(s);
      s.checkpoint("Print the shipping label");
      const log = times(120, (index) => `  12:00:${index % 60} carrier request ${index} was answered with 429\n`);
      s.rewrite("Notes For Next Session", `Last night's log:\n${log.join("")}- So send at most two requests a second`);
      s.task("start", "T3");
    },
    step: ["shipping label"],
    has: ["two requests a second"],
  },
];
