/** One file to write, or to delete if it has no bytes. Repairs, patches and commits are all lists of these. */
export interface Change {
  readonly path: string;
  readonly bytes: Buffer | undefined;
  readonly executable: boolean;
}
