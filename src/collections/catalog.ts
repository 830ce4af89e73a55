// Writes the catalog of a collection's files. docs/reference/collections.md shows its XML.
import { groupBy } from '../catalog/group-by.js';
import { tidy } from '../catalog/fields.js';
import { headingFromFileName } from '../catalog/view/parameters.js';
import { getFixedFolder } from '../config/collection-patterns.js';
import { escapeXml, withoutControls } from '../engine/xml/text.js';
import type { Collection, Member } from '../sources/collection.js';
import { parseVariantName } from '../sources/files/language-variants.js';
import { encodePath, WEB_ROOT } from '../sources/files/site-url.js';
import { toDownload } from '../sources/origin/copy.js';
import type { CollectionSettings } from './messages.js';
import type { Field } from './record.js';
import type { StoredFile } from './store.js';

const collator = new Intl.Collator('en', { numeric: true });

/** `findPage` gives the address of a file's page. A home page's `folders` come first, and then the files by title. */
export function writeCatalog(
  stored: StoredFile[],
  folders: string[],
  { pattern, languages }: CollectionSettings,
  findPage: (name: string) => string | undefined,
): Pick<Collection, 'catalog' | 'members'> {
  const top = getFixedFolder(pattern);
  const files = stored.map((file) => ({ ...file, ...parseVariantName(file.name, languages) }));
  const documents = groupBy(files, ({ name, document = name }) => document);
  const toKey = (name: string): string => tidy(name.slice(top.length).replace(/\.\w+(\.gz)?$/, ''));
  const namesakes = groupBy(documents.keys(), toKey);
  const items = Array.from(documents, ([name, forms]) => {
    // Files whose names differ only in the extension keep it.
    const key = namesakes.get(toKey(name))?.length === 1 ? toKey(name) : tidy(name.slice(top.length));
    const [first, ...others] = forms.toSorted((a, b) => Number('language' in a) - Number('language' in b));
    const title = findTitle(first?.fields) ?? key;
    const xml = [
      writeFields([['path', key]]),
      writeFields(findTitle(first?.fields) ? [] : [['title', key]]),
      ...[first, ...others].map((form) =>
        writeFields(form?.fields ?? [], others.length ? form?.language : undefined),
      ),
    ].join('');
    const listed = forms.map(({ id, name: own, language }) => ({ id, name: own, language }));
    return { title, xml, member: { key, href: findPage(name), files: listed } };
  }).sort((a, b) => collator.compare(a.title, b.title) || collator.compare(a.member.key, b.member.key));
  const subfolders = folders.toSorted(collator.compare).map((name) => {
    const key = name.slice(top.length);
    const member: Member = { key, href: encodePath(name.slice(WEB_ROOT.length)), files: [] };
    return {
      member,
      xml: writeFields([
        ['path', key],
        ['title', key],
      ]),
    };
  });
  const all = [...subfolders, ...items];
  const lines = all.map(
    ({ member: { href }, xml }) => `<document${writeAttribute('href', href)}>${xml}</document>\n`,
  );
  const heading = writeAttribute('title', headingFromFileName(`${top.slice(0, -1)}.xml`));
  // With this attribute, the vocabulary collection.json applies.
  const texts = stored.filter(({ isText }) => isText).length;
  const kind = 2 * texts > stored.length ? ` texts="${texts}"` : '';
  return {
    catalog: toDownload(Buffer.from(`<collection${heading}${kind}>\n${lines.join('')}</collection>\n`)),
    members: all.map(({ member }) => member),
  };
}

function findTitle(fields: Field[] = []): string | undefined {
  return fields.find(([name]) => name === 'title')?.[1];
}

function writeFields(fields: Field[], language?: string): string {
  const attribute = writeAttribute('xml:lang', language);
  return fields
    .map(([name, value]) => `<${name}${attribute}>${escapeXml(withoutControls(value))}</${name}>`)
    .join('');
}

function writeAttribute(name: string, value?: string): string {
  return value ? ` ${name}="${escapeXml(withoutControls(value))}"` : '';
}
