import type { Outcome } from "../../base/errors/outcome.js";
import type { Workspace } from "../../store/workspace/workspace.js";
import { frame } from "./pages/frame.js";
import { overviewPage } from "./pages/overview-page.js";
import { exportedSite } from "./pages/site.js";
import { specPage } from "./pages/spec-page.js";
import { type SavedPage, savePage } from "./save-page.js";
import { Survey } from "./survey/survey.js";

export interface ExportBoardInput {
  /** The file to write, from the current folder. */
  out: string;
}

/** Writes the overview and every spec's page as one file that needs no server and no network. */
export function exportBoard(workspace: Workspace, { out }: ExportBoardInput): Promise<Outcome<SavedPage>> {
  return savePage(workspace, { out, render: () => wholeBoard(workspace) });
}

async function wholeBoard(workspace: Workspace): Promise<string> {
  const { documentHtml } = await import("./pages/document-html.js");
  const survey = await Survey.read(workspace);
  await survey.judge();
  const [overview, site] = [survey.overview(), exportedSite(workspace.now())];
  const pages = [overviewPage(overview, site)];
  for (const { id } of overview.cards) {
    const view = await survey.view(id);
    if (view) pages.push(specPage(view, site, documentHtml));
  }
  return frame(pages, overview, site);
}
