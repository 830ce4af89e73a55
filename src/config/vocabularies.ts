import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { toVocabulary, type Vocabulary } from '../catalog/vocabulary.js';
import { messageOf, TrifoldError } from '../engine/errors.js';
import type { Dependencies } from '../sources/files/dependencies.js';
import { ASSETS } from '../common/package.js';

let builtIn: Vocabulary[] | undefined;

/** Sorted with the most specific first, since a shop's feed is also RSS and many formats embed Dublin Core. */
export function builtInVocabularies(): Vocabulary[] {
  const breadth = ({ root, has, item }: Vocabulary): number => (root ? Number(!has) : item ? 2 : 3);
  return (builtIn ??= readVocabularies(join(ASSETS, 'vocabularies')).sort((a, b) => breadth(a) - breadth(b)));
}

export function readVocabularies(folder: string, dependencies?: Dependencies): Vocabulary[] {
  dependencies?.note(folder);
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => /^[^.].*\.json$/i.test(name)) : [];
  return names.sort().map((name) => {
    const file = join(folder, name);
    dependencies?.note(file);
    try {
      return toVocabulary(readFileSync(file, 'utf8'));
    } catch (error) {
      throw new TrifoldError({ code: 'bad-config', file, cause: messageOf(error) });
    }
  });
}
