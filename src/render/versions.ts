import { LRUCache } from 'lru-cache';

/** One stylesheet can be compiled in several ways at once, such as for a rule and for an xml-stylesheet instruction. */
const MAX_VERSIONS = 3;

/** Evicts the old versions of an edited stylesheet from a cache, where they would otherwise stay until it is full. */
export class Versions {
  /** The hashes of the newest versions, by the stylesheet's file name. */
  private readonly latest = new LRUCache<string, string[]>({ max: 1000 });

  constructor(private readonly drop: (hash: string) => unknown) {}

  add(name: string, hash: string): void {
    const hashes = [...new Set([hash, ...(this.latest.get(name) ?? [])])];
    for (const old of hashes.splice(MAX_VERSIONS)) this.drop(old);
    this.latest.set(name, hashes);
  }
}
