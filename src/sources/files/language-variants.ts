// Finds the language variants of a document: page.de.xml or page.xml.de is the German variant of page.xml.
import { isSameTag } from '../../catalog/values/language-tags.js';
import { hasFileType, PAGE_TYPES } from './file-types.js';
import type { SiteFiles } from './site-files.js';

/** The file names of a document's variants, by language tag. */
export type LanguageVariants = Record<string, string>;

/** Returns undefined unless the document has a variant in one of the site's languages, or is such a variant. */
export function findLanguageVariants(
  files: SiteFiles,
  name: string,
  languages: string[],
): LanguageVariants | undefined {
  const own = parseVariantName(name, languages);
  if (own) return files.locate(name) ? { [own.language]: name } : undefined;
  if (!hasFileType(name, ...PAGE_TYPES)) return undefined;
  const found = languages.flatMap((language) => {
    const tags = [...new Set([language, language.toLowerCase()])];
    const names = tags.flatMap((tag) => [name.replace(/\.\w+$/, `.${tag}$&`), `${name}.${tag}`]);
    const form = names.find((one) => files.locate(one));
    return form === undefined ? [] : [[language, form] as const];
  });
  const [first] = languages;
  if (first === undefined || !found.length) return undefined;
  return Object.fromEntries(files.locate(name) ? [[first, name], ...found] : found);
}

/** Splits a variant's name into its language and its original's name. Returns undefined for any other name. */
export function parseVariantName(
  name: string,
  languages: string[],
): { language: string; document: string } | undefined {
  for (const pattern of [/^(.+)\.([\w-]+)(\.\w+)$/, /^(.+)\.([\w-]+)()$/]) {
    const [, start = '', tag = '', end = ''] = pattern.exec(name) ?? [];
    const language = languages.find((one) => isSameTag(one, tag));
    if (language !== undefined && hasFileType(start + end, ...PAGE_TYPES))
      return { language, document: start + end };
  }
  return undefined;
}

/** The documents of which a name could be a language variant, whatever the site's languages are. */
export function guessOriginals(name: string): string[] {
  return [/\.[a-z]{2,3}(-[a-z\d]+)*(?=\.\w+$)/i, /\.[a-z]{2,3}(-[a-z\d]+)*$/i]
    .map((pattern) => name.replace(pattern, ''))
    .filter((original) => original !== name && hasFileType(original, ...PAGE_TYPES));
}
