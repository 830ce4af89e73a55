import { LRUCache } from 'lru-cache';

/** One file can be in use in several forms at once, such as for a rule and for an instruction. */
const MOST_VERSIONS = 3;

/** Tells a cache of stylesheets which to drop: an edited one's old forms would else stay until it is full. */
export class Versions {
  /** The latest hashes of each principal module. */
  private readonly latest = new LRUCache<string, string[]>({ max: 1000 });

  constructor(private readonly drop: (hash: string) => unknown) {}

  add(name: string, hash: string): void {
    const hashes = [...new Set([hash, ...(this.latest.get(name) ?? [])])];
    for (const old of hashes.splice(MOST_VERSIONS)) this.drop(old);
    this.latest.set(name, hashes);
  }
}
