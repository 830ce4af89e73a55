import type { Profile } from '../config/model.js';
import { ERRORS, publicError, TrifoldError } from '../errors.js';
import { charsetOf } from '../output/charset.js';
import { withPublicLinks } from '../output/links.js';
import { toPage, type Page } from '../output/page.js';
import { contentOf, type Result } from '../output/result.js';
import type { SiteFiles } from '../source/site-files.js';
import { WEB_ROOT } from '../source/site-url.js';
import type { Download } from '../upstream/copy.js';
import { parseDocument, type ParsedDocument } from '../xml/document.js';
import { indexItems, type ItemIndex, type ItemRule } from '../xml/item-index.js';
import { asBuffer, share } from '../xml/shared-memory.js';
import { bundleStylesheet, type Bundle, type StylesheetSource } from '../xslt/bundle.js';
import { transform, type StylesheetParameters, type Stylesheet } from '../xslt/run.js';
import { indexDocument } from './catalog-list.js';
import { contentIn } from './origin-line.js';
import { renderWindow } from './paging.js';
import type { View } from './request.js';

export interface RenderJob {
  name: string;
  xml: Uint8Array;
  /** Given if the stylesheet pages. */
  index?: ItemIndex;
  view: View;
  stylesheet: Stylesheet;
  profile: Profile;
  parameters: StylesheetParameters;
}

const MOST_MESSAGES = 20;

/** The work that must stay off the main thread. Each takes plain data and returns plain data. */
export const TASKS = {
  parse({ name, download }: { name: string; download?: Download }, files: SiteFiles): ParsedDocument {
    const content = download
      ? contentIn(download)
      : name === WEB_ROOT
        ? indexDocument(files)
        : files.read(name);
    if (!content) throw publicError('not-found', ERRORS['not-found'].summary, { file: name });
    const document = parseDocument({ ...content, name, files, code: 'malformed-document' });
    return { ...document, xml: share(document.xml) };
  },

  index({ xml, rule }: { name: string; xml: Uint8Array; rule: ItemRule }): ItemIndex {
    return indexItems(xml, rule);
  },

  bundle(source: StylesheetSource, files: SiteFiles): Bundle {
    return bundleStylesheet(source, files);
  },

  render(job: RenderJob, files: SiteFiles): { page: Page; messages: string[] } {
    const { name, xml, index, stylesheet, profile } = job;
    const messages = new Set<string>();
    const run = (source: string, paging: StylesheetParameters = {}): Result =>
      withPublicLinks(
        files.mount,
        transform({
          stylesheet,
          source: { name, xml: source },
          parameters: { ...profile, ...job.parameters, ...paging },
          files,
          onMessage: (text) => messages.size < MOST_MESSAGES && messages.add(text),
        }),
      );
    try {
      const content = index
        ? renderWindow({ ...job, index }, run)
        : contentOf(run(asBuffer(xml).toString()), charsetOf(profile));
      return { page: { ...toPage(content), stylesheet: stylesheet.names[0] }, messages: [...messages] };
    } catch (error) {
      if (!(error instanceof TrifoldError) || error.fault.file) throw error;
      throw new TrifoldError({
        ...error.fault,
        file: error.fault.code === 'transform-failed' ? stylesheet.names[0] : name,
      });
    }
  },
};

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskOutput<Name extends TaskName> = ReturnType<(typeof TASKS)[Name]>;
