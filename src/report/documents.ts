import type { Report } from "../core/report";
import { formatGitLab } from "./gitlab";
import { formatJson } from "./json";
import { formatMarkdown } from "./markdown";
import { formatSarif } from "./sarif";

/** The formats that hold the errors too, so that an invalid project still gives a whole document. `folder` is the project's, from the repository's top. */
export const DOCUMENTS: Readonly<Record<string, (report: Report, folder: string) => string>> = {
  json: (report) => `${formatJson(report, { indent: 2 })}\n`,
  sarif: (report) => `${formatSarif(report)}\n`,
  gitlab: (report, folder) => `${formatGitLab(report, folder)}\n`,
  markdown: (report) => formatMarkdown(report),
};
