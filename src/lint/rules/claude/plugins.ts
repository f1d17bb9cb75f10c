import { folderOfEntry, PART_KEYS } from "../../../agents/plugins";
import { type DataMap, get, isList, isMap, markOf } from "../../../core/formats/data";
import { climbsOut, joinPath, normalisePath } from "../../../core/paths";
import { type FieldType, LIST, MAP, STRING } from "../../fields/types";
import { type Fault, type Faults, quoted, type Rule, type ToolView } from "../../rule";
import type { Subject } from "../../subject";

type Flaw = Omit<Fault, "effect"> | false;

const MANIFEST_TYPES: Readonly<Record<string, FieldType>> = {
  version: STRING,
  description: STRING,
  homepage: STRING,
  repository: STRING,
  license: STRING,
  author: MAP,
  keywords: LIST,
};
const PATH_KEYS = [...Object.keys(PART_KEYS), "lspServers"];
const REMOTE_SOURCES = ["github", "url", "git-subdir", "npm", "archive", "command"];

const keyAt = (map: DataMap, key: string): Fault["at"] => markOf(map, key)?.()?.key;

function nameFlaw(map: DataMap, of: string, at?: Fault["at"]): Flaw {
  const { name } = map;
  if (typeof name !== "string" || name === "") return { at, what: `${of} has no name`, cure: "Add `name`." };
  return (
    /\s/.test(name) && {
      at: keyAt(map, "name"),
      what: `the name ${quoted(name)} has a space`,
      cure: "Use lower-case letters, digits and hyphens.",
    }
  );
}

function pathFlaws(manifest: DataMap, key: string, view: ToolView, folder = ""): Flaw[] {
  const value = manifest[key];
  return [value].flat().map((written, index) => {
    if (typeof written === "number" || typeof written === "boolean")
      return { at: keyAt(manifest, key), what: `${key} is no path`, cure: "Write it as `./path`, or remove it." };
    if (typeof written !== "string" || written.includes("://")) return false;
    const at = (isList(value) ? markOf(value, index) : markOf(manifest, key))?.()?.value;
    const [path, named] = [normalisePath(written), `\`${key}\` names ${quoted(written)}`];
    if (!/^\.(?:\/|$)/.test(written) || climbsOut(path))
      return {
        at,
        what: `${named}, which does not start with ./ or leaves the plugin`,
        cure: "Write it as `./path`, from the plugin's folder.",
      };
    if (key === "agents" && !path.endsWith(".md"))
      return {
        at,
        what: `${named}, which is no .md file`,
        cure: "List each agent's file, or remove the key if they lie in agents/.",
      };
    return (
      view.isAbsent(joinPath(folder, path)) && {
        at,
        what: `${named}, which does not exist`,
        cure: "Correct the path, which starts at the plugin's folder.",
        dependsOn: joinPath(folder, path),
        absent: joinPath(folder, path),
      }
    );
  });
}

function manifestFaults(subject: Subject, view: ToolView): Faults {
  const manifest = subject.data?.data;
  if (!isMap(manifest)) return false;
  const flaws = [
    nameFlaw(manifest, "the plugin"),
    ...Object.entries(MANIFEST_TYPES).map(
      ([key, { fits, expected }]) =>
        key in manifest &&
        !fits(manifest[key]) && {
          at: keyAt(manifest, key),
          what: `${key} is not ${expected}`,
          cure: `Make it ${expected}, or remove it.`,
        },
    ),
    ...PATH_KEYS.flatMap((key) => pathFlaws(manifest, key, view)),
  ];
  const misplaced = view
    .namesIn(".claude-plugin")
    .filter((name) => Object.values(PART_KEYS).some(({ usual }) => usual.split("/")[0] === name))
    .filter((name) => !subject.text.text.includes(`.claude-plugin/${name}`) && !view.exists(name));
  return [
    ...flaws.map((flaw) => flaw && { ...flaw, effect: "will fail to load the plugin" }),
    ...misplaced.map((name) => ({
      what: `${name} lies inside .claude-plugin`,
      effect: "will not find it",
      cure: "Move it up, beside that folder.",
    })),
  ];
}

function sourceFlaw(marketplace: DataMap, entry: DataMap, view: ToolView): Omit<Fault, "effect"> | false {
  const { source } = entry;
  const at = markOf(entry, "source")?.()?.value ?? keyAt(entry, "name");
  if (typeof source !== "string")
    return (
      !REMOTE_SOURCES.some((each) => each === get(source, "source")) && {
        at,
        what: "the entry has no source that is known",
        cure: `Write \`./path\`, or a map whose \`source\` is one of ${REMOTE_SOURCES.join(", ")}.`,
        // A newer version may have more kinds.
        severity: typeof get(source, "source") === "string" ? "warning" : undefined,
      }
    );
  const folder = folderOfEntry(marketplace, entry);
  const hasRoot = get(marketplace.metadata, "pluginRoot") !== undefined;
  if (folder === undefined || !(hasRoot || /^\.(?:\/|$)/.test(source)))
    return {
      at,
      what: `the source ${quoted(source)} does not start with ./ or leaves the marketplace`,
      cure: "Write it as `./path`, from the folder that holds .claude-plugin.",
    };
  return (
    view.isAbsent(folder) && {
      at,
      what: `the source ${quoted(source)} does not exist`,
      cure: "Correct the path, or remove the entry.",
      dependsOn: folder,
      absent: folder,
    }
  );
}

/** An entry may name parts, as a manifest does. */
function partFlaws(entry: DataMap, folder: string | undefined, view: ToolView): Flaw[] {
  return folder === undefined || !view.exists(folder)
    ? []
    : PATH_KEYS.flatMap((key) => pathFlaws(entry, key, view, folder));
}

function marketplaceFaults(subject: Subject, view: ToolView): Faults {
  const marketplace = subject.data?.data;
  if (!isMap(marketplace)) return false;
  const { owner, plugins } = marketplace;
  const whole = [
    nameFlaw(marketplace, "the marketplace"),
    typeof get(owner, "name") !== "string" && {
      at: keyAt(marketplace, "owner"),
      what: "it has no owner with a name",
      cure: 'Add `"owner": { "name": "…" }`.',
    },
    !(isList(plugins) && plugins.every(isMap)) && {
      at: keyAt(marketplace, "plugins"),
      what: "plugins is no list of entries",
      cure: "Give each plugin a map with `name` and `source`.",
    },
  ];
  const entries = (isList(plugins) ? plugins : []).filter(isMap);
  const firsts = new Map(entries.toReversed().map((entry) => [entry.name, entry]));
  const ofEntries = entries.flatMap((entry) => [
    nameFlaw(entry, "the entry", keyAt(entry, "source")),
    entry.name !== undefined &&
      firsts.get(entry.name) !== entry && {
        at: keyAt(entry, "name"),
        what: `an earlier entry is named ${quoted(entry.name)} too`,
        cure: "Rename one.",
      },
    sourceFlaw(marketplace, entry, view),
    ...partFlaws(entry, folderOfEntry(marketplace, entry), view),
  ]);
  return [
    ...whole.map((flaw) => flaw && { ...flaw, effect: "will reject the marketplace" }),
    ...ofEntries.map((flaw) => flaw && { ...flaw, effect: "cannot install that plugin" }),
  ];
}

const PLUGINS = { severity: "error", isConfirmed: true, findsPaths: true, tools: ["claude"] } as const;

export const PLUGIN_RULES: readonly Rule[] = [
  {
    ...PLUGINS,
    id: "plugin-manifest",
    roles: ["manifest"],
    about:
      "`plugin.json` lacks a name, has a key of the wrong type, or names a path that is not there; or a part lies inside `.claude-plugin/`.",
    check: manifestFaults,
  },
  {
    ...PLUGINS,
    id: "plugin-marketplace",
    roles: ["marketplace"],
    about:
      "`marketplace.json` lacks its name, owner or plugins; or an entry lacks a name, repeats one, or has a source that is not there.",
    check: marketplaceFaults,
  },
];
