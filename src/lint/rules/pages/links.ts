import { isAgentFile, isSample } from "../../../agents/places";
import { outsideCodeAndComments } from "../../../agents/prose";
import { mayHoldAgentFiles } from "../../../agents/search";
import { ancestorsOf, extensionOf, folderOf, isAbsolutePath, joinPath, normalisePath } from "../../../core/paths";
import { type Faults, type PathFault, PROSE, quoted, type Rule, type ToolView } from "../../rule";
import type { Subject } from "../../subject";

export const SYMLINK_RULE = "symlink";

const ADDRESS = /\]\(<?(?![a-z][\w+.-]*:|[#/])([^\s()<>#?]{1,500})/gi;
/** An address with no extension is often a web page's, and these stand for some other. */
const CLAIM = /^(?!.*(?:[{}$[\]]|\bpath\/to\b|\b(?:N{3,}|X{3,}|YYYY)\b)).*\.[a-z]\w{0,7}$/;
const ONLY_A_PATH = /^(?:\.{1,2}\/)*[\w.][\w./-]{0,300}$/;

/** Agents try a link from its file's folder, and from those above. */
function deadLinks({ path, text, role }: Subject, view: ToolView): Faults {
  if (!text.text.includes("](") || (role !== "skill" && isSample(folderOf(view.inProject(path))))) return false;
  const own = (target: string): string => normalisePath(joinPath(folderOf(path), target));
  const isDead = (target: string): boolean => {
    if (!CLAIM.test(target) || view.exists(own(target)) || view.isOutside(own(target))) return false;
    const places = [
      ...ancestorsOf(path).map((folder) => normalisePath(joinPath(folder, target))),
      ...view.upwards(target),
    ];
    return !places.some((each) => view.exists(each)) && view.isAbsent(own(target));
  };
  // Few pages have such a link, and only those are parsed.
  const addresses = Array.from(outsideCodeAndComments(text.text).matchAll(ADDRESS), ([, address = ""]) => address);
  if (!addresses.some(isDead)) return false;
  const links = new Map(
    view.surroundings
      .linksIn(text)
      .toReversed()
      .map((link) => [link.value, link]),
  );
  return [...links.values()].map(
    ({ written, value }) =>
      !value.startsWith("/") &&
      isDead(value) && {
        at: written,
        absent: own(value),
        what: `the link to ${value} leads nowhere`,
        effect: "will not find the file",
        cure: "Correct the path, which starts at this file's folder, or add the file.",
      },
  );
}

function faultOfLink(path: string, written: string, view: ToolView): PathFault[] {
  const target = normalisePath(joinPath(folderOf(path), written));
  const cure = "Point it at a file or folder of the repository, by a relative path, or delete it.";
  const link = `this symbolic link leads to ${quoted(written)}`;
  if (isAbsolutePath(written))
    return [{ path, what: `${link}, an absolute path`, effect: "will find nothing there on other machines", cure }];
  if (view.surroundings.standsAsText(view.inProject(path)))
    return [
      {
        path,
        what: `${link}, but is checked out as text on this machine`,
        effect: "will not load what it names",
        cure: "Set `core.symlinks` to true and check it out again; on Windows that needs Developer Mode. Or use a mirror in its place.",
        severity: "warning",
      },
    ];
  if (view.isOutside(target))
    return [
      {
        path,
        what: `${link}, outside the repository`,
        effect: "may find nothing there on other machines",
        cure,
        severity: "warning",
      },
    ];
  return view.isAbsent(target)
    ? [
        {
          path,
          what: `${link}, which does not exist`,
          effect: "will find nothing there",
          cure,
          dependsOn: target,
          absent: target,
        },
      ]
    : [];
}

/** Git writes a link as such a file where it may make none. */
function faultOfText(path: string, view: ToolView): PathFault[] {
  const isFolderPlace = mayHoldAgentFiles(path) && extensionOf(path) === "";
  if (!isFolderPlace && !isAgentFile(path)) return [];
  const written = view.text(path)?.trim() ?? "";
  const target = ONLY_A_PATH.test(written) ? normalisePath(joinPath(folderOf(path), written)) : path;
  if (target === path || !/[./]/.test(written) || !view.exists(target)) return [];
  const asImport = /(?:CLAUDE|GEMINI)\.md$/.test(path) ? `Write \`@${written}\`, which needs no link. Or make` : "Make";
  return [
    {
      path,
      what: `it holds only the path ${written}, as a symbolic link does that stands as text`,
      effect: "will not load what it names",
      cure: `${asImport} it a link; if it is one in git, set \`core.symlinks\` to true and check it out again.`,
    },
  ];
}

function linkFaults(view: ToolView): PathFault[] {
  return view.written.flatMap((path) => {
    const written = view.linkText(path);
    return written === undefined ? faultOfText(path, view) : faultOfLink(path, written, view);
  });
}

export const LINK_RULES: readonly Rule[] = [
  {
    id: "link-dead",
    severity: "warning",
    isGeneral: true,
    findsPaths: true,
    roles: PROSE.filter((role) => role !== "skill-page"),
    about: "A relative link to a file leads nowhere. Examples, and what git ignores, are passed over.",
    check: deadLinks,
  },
  {
    id: SYMLINK_RULE,
    severity: "error",
    isGeneral: true,
    isConfirmed: true,
    roles: [],
    about:
      "A symbolic link dangles, is absolute, or stands as text. A warning if it leaves the repository, or is text only on this machine.",
    checkPaths: linkFaults,
  },
];
