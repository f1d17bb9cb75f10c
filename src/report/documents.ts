import type { Report } from "../core/report";
import { formatJson } from "./json";
import { formatMarkdown } from "./markdown";
import { formatSarif } from "./sarif";

/** The formats that hold the errors too, so that an invalid project still gives a whole document. */
export const DOCUMENTS: Readonly<Record<string, (report: Report) => string>> = {
  json: (report) => `${formatJson(report, { indent: 2 })}\n`,
  sarif: (report) => `${formatSarif(report)}\n`,
  markdown: (report) => formatMarkdown(report),
};
