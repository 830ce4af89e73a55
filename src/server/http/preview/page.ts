import type { DeviceClass } from '../../../site/config/model.js';
import { WML_TYPE, type Content } from '../../../pages/page.js';
import { ENGINE_TITLES, type EngineName } from '../../../pages/render/stylesheet.js';
import { escapeXml } from '../../../engine/xml/text.js';

export interface Facts {
  /** Missing for a file that is served as it is. */
  content?: Content;
  stylesheets?: string[];
  engines?: EngineName[];
  error?: string;
  maxDeckBytes: number;
}

export interface Pane {
  device: DeviceClass;
  url: string;
  facts: Facts;
}

/** An origin's catalogs cannot be listed, so without them the path is typed. */
export function previewHtml(catalogs: string[] | undefined, chosen: string, panes: Pane[]): string {
  const option = (path: string): string =>
    `<option value="${escapeXml(path)}"${path === chosen ? ' selected' : ''}>${escapeXml(path || 'Home page')}</option>`;
  const chooser = catalogs
    ? `<select id="catalog" name="catalog">${[...new Set(['', ...catalogs, chosen])].map(option).join('')}</select>`
    : `<input id="catalog" name="catalog" value="${escapeXml(chosen)}" placeholder="list.xml">`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="UTF-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Trifold preview</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="preview/preview.css">
<script type="module" src="preview/preview.js"></script>
</head>
<body>
<header>
<h1>Trifold preview</h1>
<form action="preview">
<label for="catalog">Catalog</label>
${chooser}
<button>Show</button>
</form>
</header>
<main>${panes.map(paneHtml).join('')}</main>
</body>
</html>`;
}

export function factsHtml({ content, stylesheets = [], engines = [], error, maxDeckBytes }: Facts): string {
  const { deckBytes } = content ?? {};
  const rows = {
    Error: error,
    'Media type': content?.mediaType,
    Charset: content?.charset,
    Size: content && `${content.body.length} bytes`,
    Compiled:
      deckBytes &&
      `at most ${deckBytes} of ${maxDeckBytes} bytes${deckBytes > maxDeckBytes ? ': too large' : ''}`,
    Stylesheet: content
      ? stylesheets.map((name) => name.replace(/^stylesheets\//, '')).join(', ')
      : 'none: the file is served as it is',
    Engine: Array.from(new Set(engines), (engine) => ENGINE_TITLES[engine]).join(', '),
  };
  return Object.entries(rows)
    .map(([name, value]) => (value ? `<dt>${name}</dt><dd>${escapeXml(value)}</dd>` : ''))
    .join('');
}

function paneHtml({ device, url: address, facts }: Pane): string {
  const url = escapeXml(address);
  const screen =
    facts.content?.mediaType === WML_TYPE
      ? `<div class="phone" data-deck="${url}"><noscript>Drawing a deck needs JavaScript.</noscript></div>`
      : `<div class="frame"><iframe title="The ${device} page" src="${url}"></iframe></div>`;
  return `
<section id="${device}" aria-labelledby="${device}-name">
<h2 id="${device}-name">${device}</h2>
<dl>${factsHtml(facts)}</dl>
${screen}
</section>`;
}
