import { LRUCache } from 'lru-cache';
import { DEVICE_CLASSES, type Profile } from '../../config/model.js';
import { hasFileType, withoutQuery } from '../../sources/files/file-types.js';
import { OFFERS } from '../../config/formats.js';
import { isFallback } from '../../config/rules.js';
import { pagingParametersOf } from '../../render/page-query.js';
import { Query } from '../../render/query.js';
import type { SchemaAndGuess } from '../site/renderer.js';
import type { Site } from '../site/site.js';
import { MEGABYTE } from '../../engine/units.js';

/** Which query parameters are Trifold's, and are kept from the origin if a target is a document or an image. */
export class OwnParameters {
  /** What the last document at each path sorted and filtered by. */
  private readonly known = new LRUCache<string, SchemaAndGuess>({
    maxSize: 4 * MEGABYTE,
    sizeCalculation: (_, path) => 500 + 2 * path.length,
  });

  /** `originParams` are the origin's, though we have one of that name. */
  constructor(
    private readonly site: Site,
    readonly originParams: string[],
  ) {}

  /** The parameters that are ours whatever the document. A ?profile= that names no class is the origin's. */
  standard(target: string): string[] {
    if (!target.includes('?')) return [];
    const profile = new Query(target).validChoice('profile', DEVICE_CLASSES) ? ['profile'] : [];
    const lang = this.site.config.current().languages.length ? ['lang'] : [];
    const format = new Query(target).validChoice('as', OFFERS) ? ['raw', 'as'] : ['raw'];
    const ofImage = /[?&]depth=/.test(target) ? ['depth', 'pixels'] : ['depth'];
    return this.unlessOrigins([
      ...profile,
      ...lang,
      ...(hasFileType(withoutQuery(target), 'image') ? ofImage : format),
    ]);
  }

  /** The parameters in a target that are ours because of its document's rule, and because any deck may come in parts. */
  bySchema(target: string, schema: SchemaAndGuess, { OutputFileType }: Profile): string[] {
    const query = new Query(target);
    const names = [...pagingParametersOf(schema, query), ...(OutputFileType === 'WML' ? ['part'] : [])];
    return this.unlessOrigins(
      names.filter((name) => query.has(name) && !schema.params?.includes(name)),
    ).sort();
  }

  /** A guess at `bySchema`, before the document is seen. At a new path any rule may apply, but the fallback only to a known catalog. */
  expected(target: string, profile: Profile, isCatalog = true): string[] {
    if (!target.includes('?') || hasFileType(withoutQuery(target), 'image')) return [];
    const known = this.known.get(withoutQuery(target));
    const rules = this.site.config.current().rules.filter((rule) => isCatalog || !isFallback(rule));
    const candidates = known ? [known] : [{}, ...rules.map((rule) => ({ ...rule, pages: true }))];
    return [...new Set(candidates.flatMap((schema) => this.bySchema(target, schema, profile)))].sort();
  }

  remember(target: string, schema: SchemaAndGuess): void {
    this.known.set(withoutQuery(target), schema);
  }

  private unlessOrigins(names: string[]): string[] {
    return names.filter((name) => !this.originParams.includes(name));
  }
}
