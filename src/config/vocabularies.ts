import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hasOnlyPrivateOrLabels, toVocabulary, type Vocabulary } from '../catalog/vocabulary.js';
import { messageOf, TrifoldError } from '../engine/errors.js';
import type { Dependencies } from '../sources/files/dependencies.js';
import { ASSETS } from '../common/package.js';

let builtIn: Vocabulary[] | undefined;

/** Sorted with the most specific first, since a shop's feed is also RSS and many formats embed Dublin Core. */
export function builtInVocabularies(): Vocabulary[] {
  const breadth = ({ root, has, item }: Vocabulary): number => (root ? Number(!has) : item ? 2 : 3);
  return (builtIn ??= listVocabularyFiles(join(ASSETS, 'vocabularies'))
    .map((file) => readVocabulary(file))
    .sort((a, b) => breadth(a) - breadth(b)));
}

export function listVocabularyFiles(folder: string, dependencies?: Dependencies): string[] {
  dependencies?.note(folder);
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => /^[^.].*\.json$/i.test(name)) : [];
  return names.sort().map((name) => join(folder, name));
}

export function readVocabulary(file: string, dependencies?: Dependencies): Vocabulary {
  dependencies?.note(file);
  try {
    return toVocabulary(readFileSync(file, 'utf8'));
  } catch (error) {
    const cause = existsSync(file) ? messageOf(error) : 'There is no such vocabulary file';
    throw new TrifoldError({ code: 'bad-config', file, cause });
  }
}

/** A cache key for results that depend on vocabularies. It leaves labels out, since they affect only rendering. */
export function hashVocabularies(vocabularies: Vocabulary[] = []): string {
  const unlabelled = vocabularies.flatMap((vocabulary) =>
    hasOnlyPrivateOrLabels(vocabulary) && !vocabulary.private ? [] : { ...vocabulary, labels: undefined },
  );
  return unlabelled.length ? createHash('sha256').update(JSON.stringify(unlabelled)).digest('base64') : '';
}
