import Negotiator from 'negotiator';
import type { Abilities } from '../config/profiles.js';
import { acceptedTypes } from './accept.js';

const XHTML = /^application\/(vnd\.wap\.)?xhtml\+xml$/;

export function abilitiesOf(headers: { accept?: string; 'accept-charset'?: string }): Abilities {
  const negotiator = new Negotiator({ headers });
  return {
    xhtmlTypes: acceptedTypes(headers.accept?.replace(/;\s*profile=("[^"]*"|[^,;]*)/gi, '')).filter((type) =>
      XHTML.test(type),
    ),
    refusesHtml:
      negotiator.mediaType(['text/html']) === undefined &&
      !/text\/html\s*;\s*(level|charset)/i.test(headers.accept ?? ''),
    readsUtf8: headers['accept-charset']?.trim() ? negotiator.charset(['utf-8']) !== undefined : undefined,
  };
}
