import { LRUCache } from 'lru-cache';
import { DEVICE_CLASSES, type Profile } from '../../config/model.js';
import { hasFileType, withoutQuery } from '../../sources/files/file-types.js';
import { OFFERS } from '../../config/formats.js';
import { isFallback } from '../../config/rules.js';
import { listPagingParameters } from '../../render/page-query.js';
import { Query } from '../../render/query.js';
import type { SchemaAndGuess } from '../site/renderer.js';
import type { Site } from '../site/site.js';
import { MEGABYTE } from '../../engine/units.js';

/** Tells Trifold's query parameters from the origin's. Ours are removed from a request for a document or an image. */
export class OwnParameters {
  /** The sort and filter fields of the last document seen at each path. */
  private readonly schemas = new LRUCache<string, SchemaAndGuess>({
    maxSize: 4 * MEGABYTE,
    sizeCalculation: (_, path) => 500 + 2 * path.length,
  });

  /** `originParams` always go to the origin, even if Trifold has a parameter of the same name. */
  constructor(
    private readonly site: Site,
    readonly originParams: string[],
  ) {}

  /** Lists the parameters that are ours for every document. A ?profile= that is not a device class is the origin's. */
  listStandard(target: string): string[] {
    if (!target.includes('?')) return [];
    const profile = new Query(target).validChoice('profile', DEVICE_CLASSES) ? ['profile'] : [];
    const lang = this.site.config.current().languages.length ? ['lang'] : [];
    const format = new Query(target).validChoice('as', OFFERS) ? ['raw', 'as'] : ['raw'];
    const imageParameters = /[?&]depth=/.test(target) ? ['depth', 'pixels'] : ['depth'];
    return this.omitOriginParams([
      ...profile,
      ...lang,
      ...(hasFileType(withoutQuery(target), 'image') ? imageParameters : format),
    ]);
  }

  /** Lists the URL's parameters that page, sort or filter a document, and `part`, since any deck may be split. */
  listForSchema(target: string, schema: SchemaAndGuess, { OutputFileType }: Profile): string[] {
    const query = new Query(target);
    const names = [...listPagingParameters(schema, query), ...(OutputFileType === 'WML' ? ['part'] : [])];
    return this.omitOriginParams(
      names.filter((name) => query.has(name) && !schema.params?.includes(name)),
    ).sort();
  }

  /**
   * Predicts `listForSchema` before the document is fetched. For a path not seen before, it assumes that any rule may apply,
   * except that the fallback rule needs `isCatalog`.
   */
  predict(target: string, profile: Profile, isCatalog = true): string[] {
    if (!target.includes('?') || hasFileType(withoutQuery(target), 'image')) return [];
    const known = this.schemas.get(withoutQuery(target));
    const rules = this.site.config.current().rules.filter((rule) => isCatalog || !isFallback(rule));
    const candidates = known ? [known] : [{}, ...rules.map((rule) => ({ ...rule, pages: true }))];
    return [...new Set(candidates.flatMap((schema) => this.listForSchema(target, schema, profile)))].sort();
  }

  remember(target: string, schema: SchemaAndGuess): void {
    this.schemas.set(withoutQuery(target), schema);
  }

  private omitOriginParams(names: string[]): string[] {
    return names.filter((name) => !this.originParams.includes(name));
  }
}
