import type Iconv from 'iconv-lite';
import { onDemand } from '../on-demand.js';

export const iconv = onDemand('iconv-lite') as () => typeof Iconv;
