// The parameters CatalogInfo and ItemInfo, from which view.xsl makes its pages.
import { fieldsIn, wordsOf } from '../../catalog/fields.js';
import type { Guess, Kind } from '../../catalog/guess/catalog.js';
import { xpathIn, type ItemIndex } from '../../catalog/item-index.js';
import { captionOf, captionOfField, means, subjectOf } from '../../catalog/words.js';
import type { Profile } from '../../site/config/model.js';
import { unescaped } from '../../site/files/site-url.js';
import { writePageQuery, type PageQuery } from '../page-query.js';
import { element, type Events } from '../../engine/xml/events.js';
import type { Tree } from '../../engine/xml/tree.js';
import type { StylesheetParameters } from '../../engine/xslt/job.js';
import { Feed } from './feed.js';
import { Records } from './records.js';

/** A page of the view, before it is known how many items fit. */
export interface ViewPage {
  tree: Tree;
  /** The document's name in the site. */
  name: string;
  index: ItemIndex;
  guess: Guess;
  kind: Kind;
  pageQuery: PageQuery;
  profile: Profile;
  /** The stylesheet imports the view. */
  isExtended: boolean;
}

/** XPath for the fields that a stylesheet may read by itself. */
export function pathsOf(
  index: ItemIndex,
  { rule }: Kind,
): Record<'ItemPath' | 'TitlePath' | 'ImagePath' | 'TextPath', string> {
  const xpathFor = (field?: string): string => (field === undefined ? '' : xpathIn(index, field));
  return {
    ItemPath: index.xpath,
    TitlePath: xpathFor(rule.item && (fieldsIn(rule.title ?? '')[0] ?? '.')),
    ImagePath: xpathFor(rule.image),
    TextPath: xpathFor(rule.text),
  };
}

export function viewParameters(page: ViewPage, positions: number[]): StylesheetParameters {
  const { tree, index, guess, kind, pageQuery, profile, isExtended } = page;
  const showsPictures = profile.Graphics === 'ON';
  const isSmall = profile.Profile === 'PHONE' || profile.OutputFileType === 'WML';
  const isAlone = pageQuery.item !== undefined;
  const format = isExtended ? undefined : guess.format;
  const records = new Records(tree, index, kind.rule, showsPictures);
  const feed = format && new Feed(tree, kind.rule, showsPictures);
  const infoOf = (item: number): Events => {
    if (feed && format === 'feed') return feed.entry(item, isAlone ? 'whole' : isSmall ? 'none' : 'folded');
    if (isAlone) return records.onItsPage(item);
    return feed ? feed.location(item) : records.inList(item);
  };
  const items = kind.rule.item === undefined ? [] : positions.map((position) => index.items[position] ?? 0);
  return {
    CatalogInfo: catalogInfo(page, format, format === 'feed' && feed ? feed.about() : []),
    ItemInfo: items.flatMap(infoOf),
  };
}

function catalogInfo(
  { name, index, guess, kind, pageQuery, isExtended }: ViewPage,
  format: Guess['format'],
  about: Events,
): Events {
  const { heading, title, image, facts = [] } = kind.rule;
  const { TitlePath } = pathsOf(index, kind);
  const titles = fieldsIn(title ?? '');
  const columnOf = (field: string, label = captionOfField(field)): Events =>
    element('column', { label, path: xpathIn(index, field) });
  const linkTo = (other: Kind, n: number): Events =>
    element('kind', {
      label: other.label,
      count: String(other.count),
      query: writePageQuery({ kind: n ? other.name : undefined, params: pageQuery.params }),
      ...(other.name === kind.name && { selected: 'selected' }),
    });
  return element(
    'catalog',
    {
      heading: heading ?? guess.heading ?? (format === 'sitemap' ? 'Sitemap' : headingFrom(name)),
      layout: format ?? (isExtended || image !== undefined || !facts.length ? 'entries' : 'table'),
      query: writePageQuery({ kind: pageQuery.kind }),
      titlePath: TitlePath,
      ...(isExtended && { extended: 'yes' }),
    },
    columnOf(
      titles[0] ?? '.',
      titles.length === 1 && !means(subjectOf(titles[0] ?? ''), 'description') ? undefined : 'Title',
    ),
    facts.flatMap((field) => columnOf(field)),
    guess.kinds.length > 1 ? guess.kinds.flatMap(linkTo) : [],
    about,
  );
}

/** old-records.xml becomes "Old records". */
function headingFrom(name: string): string {
  const file = (name.split('?')[0] ?? '').split('/').slice(1).findLast(Boolean) ?? '';
  const stem = (unescaped(file) ?? file).replace(/\.\w+$/, '');
  return /\s/.test(stem) ? stem : captionOf(wordsOf(stem));
}
