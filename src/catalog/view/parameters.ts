// The stylesheet parameters that describe a catalog and its items, from which view.xsl makes its pages.
import { parseFields, splitWords } from '../fields.js';
import type { Guess } from '../guess/catalog.js';
import type { Schema } from '../guess/schema.js';
import { fieldToXPath, type ItemIndex } from '../index/item-index.js';
import { rowAt } from '../index/text-column.js';
import { makeCaption, means, findSubject } from '../words.js';
import type { Profile } from '../../config/model.js';
import { percentDecode } from '../../sources/files/site-url.js';
import { writePageQuery, type PageQuery } from '../../render/page-query.js';
import { element, type Events } from '../../engine/xml/events.js';
import type { Tree } from '../../engine/xml/tree.js';
import type { StylesheetParameters } from '../../engine/xslt/job.js';
import { Feed, SITEMAP_FACTS } from './feed.js';
import type { Excerpt } from '../../sources/collection.js';
import type { ItemFile } from './collection.js';
import { Cards } from './cards.js';
import { buildTextInfo } from './text.js';
import { Wording } from '../../common/wording.js';
import { parseVariantName } from '../../sources/files/language-variants.js';
import { getCaption, Records } from '../records.js';

/** A page of the view, before it is known how many items fit. */
export interface ViewPage {
  tree: Tree;
  /** The document's name in the site. */
  name: string;
  index: ItemIndex;
  guess: Guess;
  kind: Schema;
  pageQuery: PageQuery;
  profile: Profile;
  wording: Wording;
  /** How many items pass the search and filters. */
  total: number;
  /** These three are as in a `List`. */
  isCollection?: boolean;
  excerpts?: Map<number, Excerpt>;
  itemFile?: ItemFile;
}

export function viewParameters(page: ViewPage, positions: number[]): StylesheetParameters {
  const { tree, index, guess, kind, pageQuery, profile, wording } = page;
  const showsPictures = profile.Graphics === 'ON';
  const isSmall = profile.Profile === 'PHONE' || profile.OutputFileType === 'WML';
  const isAlone = pageQuery.item !== undefined;
  const { format } = guess;
  const records = new Records(tree, index);
  const cards = new Cards(records, kind.rule, showsPictures, wording);
  const feed = format && new Feed(records, format, kind.rule, showsPictures, wording);
  const infoOf = (item: number, n: number): Events => {
    const href = page.isCollection ? records.textsOf('@href', item)[0] : undefined;
    if (feed && format.layout === 'feed')
      return feed.entry(item, isAlone ? 'whole' : isSmall ? 'none' : 'folded');
    if (isAlone) return cards.onItsPage(item, { href, file: page.itemFile });
    return feed
      ? feed.location(item)
      : cards.inList(item, { href, excerpt: page.excerpts?.get(positions[n] ?? 0) });
  };
  const items = kind.rule.item === undefined ? [] : positions.map((position) => index.items[position] ?? 0);
  const text = guess.text && buildTextInfo(tree, guess.text, { showsPictures, wording, heading: 'h2' });
  return {
    CatalogInfo: buildCatalogInfo(page, text ?? feed?.about() ?? []),
    ItemInfo: items.flatMap(infoOf),
    ItemPath: index.xpath,
    Keys: positions.flatMap((position) => element('key', {}, rowAt(index.keys, position))),
  };
}

function buildCatalogInfo(
  { name, index, guess, kind, pageQuery, wording, total, isCollection }: ViewPage,
  about: Events,
): Events {
  const { item, title, image, facts = [] } = kind.rule;
  const { kinds, format } = guess;
  const layout = format?.layout ?? (image || (!facts.length && !isCollection) ? 'entries' : 'table');
  const titles = parseFields(title ?? '');
  const columnOf = (
    field: string,
    label = field === '.' ? wording.say('name') : getCaption(index, field),
  ): Events => element('column', { label, path: fieldToXPath(index, field) });
  const isNamed =
    titles.length === 1 &&
    !means(findSubject(titles[0] ?? ''), 'description') &&
    !index.reading?.onlyLabelled;
  const columns =
    layout === 'sitemap'
      ? Object.entries({ address: title ?? '', ...SITEMAP_FACTS }).map(([label, field]) =>
          columnOf(field, wording.say(label)),
        )
      : [
          columnOf(
            titles[0] ?? '.',
            isNamed ? undefined : (index.labels?.get(titles[0] ?? '.') ?? wording.say('title')),
          ),
          ...facts.map((field) => columnOf(field)),
        ];
  const linkTo = (other: Schema, n: number): Events =>
    element('kind', {
      label: other.label,
      count: String(other.count),
      query: writePageQuery({ kind: n ? other.name : undefined, params: pageQuery.params }),
      ...(other.name === kind.name && { selected: 'selected' }),
    });
  return element(
    'catalog',
    {
      heading: chooseHeading(name, { guess, kind }, wording.language),
      count: wording.items(total),
      layout: guess.text ? 'document' : item ? layout : '',
      query: writePageQuery({ kind: pageQuery.kind }),
      ...(pageQuery.from && { from: pageQuery.from }),
    },
    ...columns,
    kinds.length > 1 ? kinds.flatMap(linkTo) : [],
    about,
  );
}

export function chooseHeading(
  name: string,
  { guess, kind }: Pick<ViewPage, 'guess' | 'kind'>,
  language?: string,
): string {
  const fallback =
    guess.format?.layout === 'sitemap'
      ? Wording.of(language).say('sitemap')
      : headingFromFileName(name, language);
  return kind.rule.heading ?? guess.heading ?? fallback;
}

/** The view's translated strings as <words search="Search" …/>, with the language and its thousands separator. */
export function wordsParameter({ language, marks, file }: Wording): Events {
  return element('words', { ...file.texts, language, thousands: marks.group });
}

/** old-records.xml becomes "Old records". */
export function headingFromFileName(name: string, language = ''): string {
  const file = (name.split('?')[0] ?? '').split('/').slice(1).findLast(Boolean) ?? '';
  const plain = (percentDecode(file) ?? file).replace(/\.gz$/i, '');
  const stem = (parseVariantName(plain, [language])?.document ?? plain).replace(/\.\w+$/, '');
  return /\s/.test(stem) ? stem : makeCaption(splitWords(stem));
}
