import { placeholderFor, type Unknown } from "./text/placeholders";

/** What a render may know of the machine it runs on. */
export interface Environment {
  /** A value, a placeholder for an unknown one, or nothing if the name is known to be unset. */
  lookup(name: string): string | undefined;
  /** The placeholder for a `sensitive` variable, or else the environment in which to work out its value. */
  sensitive(unknown: Unknown): string | Environment;
  /** The absolute path of the project, which a source asks for as `reference`. */
  projectDir(reference: string): string;
}

export type Variables = (name: string) => string | undefined;

export interface Exposure {
  /** The names that the user declared public, and the values of a tracked `.env`. */
  readonly isPublic: (name: string) => boolean;
  readonly publicValues: Variables;
  /** Unknowns to fill from the real environment after all. Only a local repair does that. */
  readonly reveal?: { readonly wanted: (unknown: Unknown) => boolean; readonly from: Environment } | undefined;
}

export function realEnvironment(values: Variables, projectDir: string): Environment {
  const environment: Environment = { lookup: values, sensitive: () => environment, projectDir: () => projectDir };
  return environment;
}

/** Everything that is not public is unknown, so that a source cannot ask for a secret. */
export function guardedEnvironment({ isPublic, publicValues, reveal }: Exposure): Environment {
  const revealing = (unknown: Unknown): Environment | undefined =>
    reveal?.wanted(unknown) && unknown.names.every((name) => reveal.from.lookup(name) !== undefined)
      ? reveal.from
      : undefined;
  return {
    lookup(name) {
      if (isPublic(name)) return publicValues(name);
      const unknown: Unknown = { kind: "environment", reference: `\${env:${name}}`, names: [name] };
      return revealing(unknown)?.lookup(name) ?? placeholderFor(unknown);
    },
    sensitive: (unknown) => revealing(unknown) ?? placeholderFor(unknown),
    projectDir(reference) {
      const unknown: Unknown = { kind: "project-dir", reference, names: [] };
      return revealing(unknown)?.projectDir(reference) ?? placeholderFor(unknown);
    },
  };
}
