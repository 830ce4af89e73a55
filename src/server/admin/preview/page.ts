import type { DeviceClass } from '../../../config/model.js';
import { WML_TYPE, type Content } from '../../../render/page.js';
import { ENGINE_TITLES, type EngineName } from '../../../stylesheets/load/stylesheet.js';
import { escapeXml } from '../../../engine/xml/text.js';
import { FORMATS, type FormatName } from '../../../config/formats.js';
import { encodePath } from '../../../sources/files/site-url.js';
import { Wording } from '../../../common/wording.js';
import { asBuffer } from '../../../engine/platform.js';

export interface Facts {
  /** Undefined for a file that is served unchanged. */
  content?: Content;
  stylesheets?: string[];
  engines?: EngineName[];
  error?: string;
  maxDeckBytes: number;
}

/** What the preview's form offers, and what has been chosen. */
interface Choices {
  /** Undefined for an origin, whose catalogs cannot be listed. The form then has a text field for the path. */
  catalogs?: string[];
  catalog: string;
  /** The query of the page on show, such as its search or item. */
  search: string;
  languages: string[];
  language?: string;
  formats: FormatName[];
  format?: FormatName;
}

const LONGEST_SHOWN = 100_000;

export function previewHtml(
  { catalogs, catalog, search, languages, language, formats, format }: Choices,
  panes: string,
): string {
  const paths = catalogs && [...new Set([...catalogs, catalog])].filter(Boolean);
  const controls = [
    paths
      ? selectHtml('Catalog', 'catalog', paths, catalog, (path) => path || 'Home page')
      : `<label for="catalog">Catalog</label> <input id="catalog" name="catalog" value="${escapeXml(catalog)}" placeholder="list.xml">`,
    languages.length > 1 &&
      selectHtml('Language', 'lang', languages, language, (tag) =>
        tag ? Wording.of(tag).name() : 'Default',
      ),
    formats.length > 0 &&
      selectHtml('Format', 'format', formats, format, (name) => (name ? FORMATS[name].title : 'Pages')),
    `<input type="hidden" name="shown-catalog" value="${escapeXml(catalog)}">`,
    `<input type="hidden" name="shown" value="${escapeXml(`${encodePath(catalog)}?${search}`)}">`,
  ];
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
${controls.filter(Boolean).join('\n')}
<button>Show</button>
</form>
</header>
<main>${panes}</main>
</body>
</html>`;
}

/** Writes a labelled <select>, with an extra first option whose value is empty. */
function selectHtml<Value extends string>(
  label: string,
  name: string,
  values: Value[],
  chosen: string | undefined,
  titleOf: (value: Value | '') => string,
): string {
  const option = (value: Value | ''): string =>
    `<option value="${escapeXml(value)}"${value === chosen ? ' selected' : ''}>${escapeXml(titleOf(value))}</option>`;
  return `<label for="${name}">${label}</label> <select id="${name}" name="${name}">${['' as const, ...values].map(option).join('')}</select>`;
}

/** A format is the same for every device class, so it has only one pane. */
export function formatHtml(format: FormatName, facts: Facts): string {
  const written = facts.error ? '' : asBuffer(facts.content?.body ?? new Uint8Array()).toString();
  const text =
    format === 'json' && !facts.stylesheets?.length && written
      ? JSON.stringify(JSON.parse(written), null, 2)
      : written;
  return `
<article aria-labelledby="format-name">
<h2 id="format-name">${FORMATS[format].title}</h2>
<dl>${factsHtml(facts)}</dl>
<pre tabindex="0">${escapeXml(text.slice(0, LONGEST_SHOWN))}</pre>
</article>`;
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

export function paneHtml(device: DeviceClass, address: string, facts: Facts): string {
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
