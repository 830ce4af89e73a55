import { selectItems } from '../../catalog/index/selection.js';
import { rowAt } from '../../catalog/index/text-column.js';
import { cutWindow } from '../../catalog/index/window.js';
import { faultOf, publicError } from '../../engine/errors.js';
import { BUILT_IN_VIEW } from '../../sources/files/site-url.js';
import { largestThatWorks } from '../../catalog/index/largest.js';
import type { Result } from '../../engine/output/result.js';
import { serializeResult, serializeToFit, type Delivery } from '../content.js';
import type { Content } from '../page.js';
import type { PageQuery } from '../page-query.js';
import { withExcerpts } from '../../catalog/view/collection.js';
import { viewParameters } from '../../catalog/view/parameters.js';
import { Tree, type TreeData } from '../../engine/xml/tree.js';
import type { SourceTree, StylesheetParameters } from '../../engine/xslt/job.js';
import { buildCriteria, buildListParameters, type List } from './list-parameters.js';
import { fitLargeItem } from './large-item.js';
import { Wording } from '../../common/wording.js';
import type { RenderJob } from './render.js';

/** Renders one page of a list. A deck gets as many items as fit, and one large item may take several decks. */
export function renderWindow(
  { source, list, pageQuery, stylesheets }: RenderJob & { source: SourceTree; list: List },
  delivery: Delivery,
  isStatic: boolean,
  run: (window: TreeData, parameters: StylesheetParameters) => Result,
): Content {
  const tree = new Tree(source.tree);
  const { profile } = delivery;
  const criteria = buildCriteria(list, pageQuery, tree);
  const selection = selectItems(list.index, criteria);
  const { total } = selection;
  const { item = '', query = '' } = pageQuery;
  const { start, end } = resolveRange(pageQuery, total, profile.LinesPerPage);
  const wanted = end - start + 1;
  const declared = stylesheets.flatMap(({ parameters }) => parameters);
  const ofList = buildListParameters(list, pageQuery, criteria, declared, isStatic);
  const { index, view } = list;
  const { isCollection, excerpts, itemFile } = list;
  const shown = {
    tree,
    name: source.name,
    index,
    pageQuery,
    profile,
    total,
    isCollection,
    excerpts,
    itemFile,
  };
  const viewPage = view && { wording: Wording.of(delivery.language), ...view, ...shown };
  // The built-in view reads only the items, so the rest of the document, which may be large, is left out.
  const isBare = stylesheets[0]?.name === BUILT_IN_VIEW && list.rule.item !== undefined;
  const resultFor = (count: number): Result => {
    const first = pageQuery.end === undefined ? start : end - count + 1;
    const next = first + count;
    const positions = selection.slice(first - 1, next - 1);
    const window = cutWindow(tree, index, positions, { isBare });
    return run(
      excerpts && !isBare
        ? withExcerpts(
            window,
            positions.map((at) => excerpts.get(at)),
          )
        : window,
      {
        ...ofList,
        ...(viewPage && viewParameters(viewPage, positions)),
        Start: first,
        Total: total,
        Next: next <= total ? next : 0,
        Query: query,
        Item: item,
      },
    );
  };

  // A text is one page however many children its root has, so it is split into decks and never shortened.
  if (view?.guess.text) return serializeToFit(resultFor(wanted), delivery);

  const withNext = (content: Content, count: number): Content => {
    const next = pageQuery.end === undefined ? start + count : end + 1;
    return next <= total ? { ...content, next } : content;
  };
  const contentFor = (count: number): Content => withNext(serializeResult(resultFor(count), delivery), count);
  const full = contentFor(wanted);
  const { deckBytes = 0 } = full;
  if (deckBytes <= profile.MaxDeckBytes) return full;

  const fitting = (count: number): Content | undefined => {
    const content = contentFor(count);
    return (content.deckBytes ?? 0) <= profile.MaxDeckBytes ? content : undefined;
  };
  const estimate = Math.floor((wanted * profile.MaxDeckBytes) / deckBytes);
  const fewer = largestThatWorks(1, wanted - 1, fitting, estimate);
  if (fewer) return fewer;

  const [position] =
    item || !wanted ? [] : selection.slice(pageQuery.end === undefined ? start - 1 : end - 1, end);
  const listedKey = position === undefined ? undefined : rowAt(index.keys, position);
  try {
    return withNext(fitLargeItem(resultFor(Math.min(wanted, 1)), delivery, listedKey), 1);
  } catch (error) {
    if (!query || faultOf(error).code !== 'deck-too-large') throw error;
    const limit = `${profile.MaxDeckBytes} bytes (MaxDeckBytes)`;
    throw publicError('bad-request', `The search is too long for a deck of ${limit}.`);
  }
}

/** Returns the 1-based positions of the first and last item that a query asks for. Throws if it asks for a missing one. */
export function resolveRange(
  { item, start = 1, end }: PageQuery,
  total: number,
  most: number,
): { start: number; end: number } {
  if (item && !total) throw publicError('not-found', 'No item has this key.');
  if (start > Math.max(total, 1))
    throw publicError('not-found', `There is no item ${start}; the list has ${total}.`);
  return { start, end: Math.min(total, end ?? total, start + most - 1) };
}
