import { MANIFEST } from "../../../agents/plugins";
import { get } from "../../../core/formats/data";
import { tryParse } from "../../../core/formats/parse";
import { folderOf } from "../../../core/paths";
import { withoutBom } from "../../../core/text/encoding";
import type { SearchedRepository } from "../../repository";
import { currentBytes } from "../file-changes";

/** A name such as `shop:count-stock`, taken apart. */
export interface PluginPart {
  readonly prefix: string;
  readonly own: string;
  /** The plugin's folder. */
  readonly root: string;
}

/** Reads the names of parts of the plugins that are here now. A plugin that left may be installed from elsewhere. */
export function pluginPartReader(repository: SearchedRepository): (name: string) => PluginPart | undefined {
  const manifests = [...repository.files()].filter((path) => `/${path}`.endsWith(`/${MANIFEST}`));
  repository.tree.expect(() => manifests);
  const roots = new Map(
    manifests.map((path) => {
      const text = withoutBom(currentBytes(repository, path)?.toString() ?? "");
      return [get(tryParse(text, "jsonc", path)?.data, "name"), folderOf(folderOf(path))];
    }),
  );
  return (name) => {
    const [prefix = "", plugin] = /^([^:]+):/.exec(name) ?? [];
    const root = plugin === undefined ? undefined : roots.get(plugin);
    return root === undefined ? undefined : { prefix, own: name.slice(prefix.length), root };
  };
}
