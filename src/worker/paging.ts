import { selectItems } from '../catalog/selection.js';
import { windowOf } from '../catalog/window.js';
import type { Profile } from '../config/model.js';
import { charsetOf } from '../config/profiles.js';
import { publicError, type TrifoldError } from '../errors.js';
import { largestThatWorks } from '../largest.js';
import type { Result } from '../output/result.js';
import { contentOf, deckContent, deckOf, type Delivery } from '../page/content.js';
import type { Content } from '../page/page.js';
import type { PageQuery } from '../page/page-query.js';
import { shorten } from '../phone/shorten.js';
import { Tree, type TreeData } from '../xml/tree.js';
import type { StylesheetParameters } from '../xslt/job.js';
import { criteriaOf, keysParameter, listParameters, type List } from './list-parameters.js';

export interface PagingJob {
  tree: TreeData;
  delivery: Delivery;
  list: List;
  pageQuery: PageQuery;
  /** The parameters that the stylesheets declare. */
  declared: string[];
}

/** Transforms a window of the catalog: a full page of items, or for a deck as many as fit. */
export function renderWindow(
  { tree: data, list, pageQuery, delivery, declared }: PagingJob,
  run: (window: TreeData, parameters: StylesheetParameters) => Result,
): Content {
  const tree = new Tree(data);
  const { profile } = delivery;
  const selection = selectItems(list.index, criteriaOf(list, pageQuery));
  const { total } = selection;
  const { start = 1, item = '', query = '' } = pageQuery;
  if (item && !total) throw publicError('not-found', 'No item has this key.');
  if (start > Math.max(total, 1))
    throw publicError('not-found', `There is no item ${start}; the list has ${total}.`);

  const end = Math.min(total, pageQuery.end ?? total, start + profile.LinesPerPage - 1);
  const wanted = end - start + 1;
  const ofList = listParameters(list, pageQuery, declared);
  const resultFor = (count: number): Result => {
    const first = pageQuery.end === undefined ? start : end - count + 1;
    const next = first + count;
    const positions = selection.slice(first - 1, next - 1);
    return run(windowOf(tree, list.index, positions), {
      ...ofList,
      ...keysParameter(list, positions),
      Start: first,
      Total: total,
      Next: next <= total ? next : 0,
      Query: query,
      Item: item,
    });
  };

  const charset = charsetOf(profile);
  const withNext = (content: Content, count: number): Content => {
    const next = pageQuery.end === undefined ? start + count : end + 1;
    return next <= total ? { ...content, next } : content;
  };
  const contentFor = (count: number): Content => withNext(contentOf(resultFor(count), delivery), count);
  const full = contentFor(wanted);
  const { deckBytes = 0 } = full;
  if (deckBytes <= profile.MaxDeckBytes) return full;

  const fitting = (count: number): Content | undefined => {
    const content = contentFor(count);
    return (content.deckBytes ?? 0) <= profile.MaxDeckBytes ? content : undefined;
  };
  const fewer = largestThatWorks(
    1,
    wanted - 1,
    fitting,
    Math.floor((wanted * profile.MaxDeckBytes) / deckBytes),
  );
  if (fewer) return fewer;

  const deck = deckOf(resultFor(Math.min(wanted, 1)), delivery);
  const shortened = deck && shorten(deck, profile.MaxDeckBytes, charset);
  if (!shortened) throw cannotFit(pageQuery, profile);
  return withNext(deckContent(shortened, charset), 1);
}

function cannotFit({ query }: PageQuery, { MaxDeckBytes }: Profile): TrifoldError {
  const limit = `${MaxDeckBytes} bytes (MaxDeckBytes)`;
  return query
    ? publicError('bad-request', `The search is too long for a deck of ${limit}.`)
    : publicError('deck-too-large', `The links of this deck alone are over ${limit}.`);
}
