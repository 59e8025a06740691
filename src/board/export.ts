import type { Outcome } from "../model/outcome.js";
import { type SavedPage, savePage } from "../operations/viewing/save-page.js";
import { Survey } from "../operations/viewing/survey.js";
import type { Workspace } from "../workspace/workspace.js";
import { frame } from "./frame.js";
import { overviewPage } from "./overview-page.js";
import { exportedSite } from "./site.js";
import { specPage } from "./spec-page.js";

export interface ExportBoardInput {
  /** The file to write, from the current folder. */
  out: string;
}

/** Writes the overview and every spec's page as one file that needs no server and no network. */
export function exportBoard(workspace: Workspace, { out }: ExportBoardInput): Promise<Outcome<SavedPage>> {
  return savePage(workspace, { out, render: () => wholeBoard(workspace) });
}

async function wholeBoard(workspace: Workspace): Promise<string> {
  const { documentHtml } = await import("./document-html.js");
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
