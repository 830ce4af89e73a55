// Selects what a page is about, without the navigation and footer that the whole site repeats.
import {
  elementNamed,
  findAll,
  isUnseen,
  shownText,
  type HtmlElement,
  type HtmlNode,
} from '../../devices/phone/convert/html-tree.js';

/** Inside these, a footer belongs to the content, as an article's byline or a quotation's source does. */
const SECTION = /^(article|blockquote|figure|main|section)$/;

export function selectMainContent(page: HtmlElement): HtmlElement {
  const mains = findWhere(page, (element) => element.name === 'main' || hasRole(element, 'main'));
  const main = elementNamed('', mains);
  const hasMain = shownText(main).trim() !== '';
  const heading =
    hasMain && !findAll(main, 'h1').length ? findWhere(page, ({ name }) => name === 'h1').slice(0, 1) : [];
  const content = removeBoilerplate(hasMain ? elementNamed('', [...heading, ...mains]) : page, hasMain);
  // If nothing is left, the page is only a menu, so keep all of it.
  if (!shownText(content).trim() && !findAll(content, 'img').length) return page;
  // Keep the next and previous links, or a reader would mistake one page of a list for the whole list.
  const kept = new Set(findWhere(content, isPagingLink).map(({ attributes }) => attributes.get('href')));
  const paging = findWhere(page, isPagingLink).filter(
    ({ attributes }) => kept.size < kept.add(attributes.get('href')).size,
  );
  return elementNamed('', [...content.children, ...(paging.length ? [elementNamed('p', paging)] : [])]);
}

function removeBoilerplate(element: HtmlElement, isInSection: boolean): HtmlElement {
  const children = element.children.flatMap((child): HtmlNode[] => {
    if (typeof child === 'string') return [child];
    const isFooter = hasRole(child, 'contentinfo') || (child.name === 'footer' && !isInSection);
    const isNavigation = child.name === 'nav' || hasRole(child, 'navigation') || hasRole(child, 'search');
    if (isFooter || isNavigation || isHidden(child)) return [];
    return [removeBoilerplate(child, isInSection || SECTION.test(child.name))];
  });
  return { ...element, children };
}

/** Returns the outermost visible elements that pass a test. */
function findWhere({ children }: HtmlElement, test: (element: HtmlElement) => boolean): HtmlElement[] {
  return children.flatMap((child) => {
    if (typeof child === 'string' || isHidden(child)) return [];
    return test(child) ? [child] : findWhere(child, test);
  });
}

function isHidden(element: HtmlElement): boolean {
  return isUnseen(element) || element.attributes.get('aria-hidden')?.toLowerCase() === 'true';
}

function isPagingLink({ name, attributes }: HtmlElement): boolean {
  return name === 'a' && /\b(next|prev)\b/i.test(attributes.get('rel') ?? '');
}

function hasRole({ attributes }: HtmlElement, role: string): boolean {
  return attributes.get('role')?.trim().toLowerCase() === role;
}
