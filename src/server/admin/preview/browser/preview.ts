import { Phone } from './phone.js';

const root = new URL('..', location.href);

const [referrer = '', referrerQuery = ''] = document.referrer.split(/\?(.*)/);
const query = new URLSearchParams(location.search);
// A link to the preview without ?catalog= previews the page that the link is on.
const isFromPage =
  !query.has('catalog') && referrer.startsWith(root.href) && !referrer.endsWith('/-/preview');
const isInPane = frameElement?.parentElement?.className === 'frame';

if (isFromPage || isInPane) {
  const url = new URL(location.href);
  if (isFromPage)
    url.search = `catalog=${referrer.slice(root.href.length).replace(/[&+]/g, encodeURIComponent)}&${referrerQuery}`;
  document.body.replaceChildren();
  (isInPane ? parent : window).location.replace(url);
}

const shownField = document.querySelector<HTMLInputElement>('input[name=shown]');

for (const pane of document.querySelectorAll('section')) {
  const device = pane.id;
  const frame = pane.querySelector('iframe');
  let latest: URL | undefined;

  const showFacts = async (page: URL): Promise<void> => {
    const address = page.href.slice(root.href.length).replace(/#.*/s, '');
    // The form keeps the page that any pane has last moved to. A frame may have loaded before this script did.
    const hasMoved = latest !== undefined || (frame !== null && page.href !== frame.src);
    if (hasMoved && shownField) shownField.value = address;
    latest = page;
    const response = await fetch(new URL(`-/preview/facts/${address}`, root));
    const facts = response.ok ? await response.text() : `<dt>Error</dt><dd>${response.status}</dd>`;
    const list = pane.querySelector('dl');
    // The server has already escaped this HTML.
    if (list && latest === page) list.innerHTML = facts;
  };

  /** Adds this pane's device class to a URL. Returns undefined if the URL leaves the site. */
  const inPane = (url: URL): URL | undefined => {
    if (!url.href.startsWith(root.href)) return undefined;
    const forced = new URL(url);
    if (!forced.searchParams.has('profile')) forced.search += `${forced.search && '&'}profile=${device}`;
    return forced;
  };

  frame?.addEventListener('load', () => {
    const shown = frame.contentDocument?.location;
    const page = shown && inPane(new URL(shown.href));
    if (!page) return;
    // A stylesheet's links may drop ?profile=, and then the frame is reloaded with it.
    if (page.href === shown.href) void showFacts(page);
    else shown.replace(page);
  });

  const handset = pane.querySelector<HTMLElement>('.phone');
  if (handset) {
    const fetchDeck = (url: URL): Promise<Response> => {
      const page = new URL(url);
      // The Accept header alone selects PHONE. With ?profile= in each link, fewer items would fit than on a real phone.
      if (device === 'PHONE') page.searchParams.delete('profile');
      void showFacts(page);
      return fetch(page, { headers: { accept: 'text/vnd.wap.wml' } });
    };
    const phone = new Phone(handset, { allow: inPane, fetch: fetchDeck });
    void phone.open(new URL(handset.dataset.deck ?? '', location.href));
  }
}
