/** Which items a request asks for. Only a stylesheet that pages is affected by it. */
export interface View {
  /** The first item to show, from 1. */
  start?: number;
  /** The last item to show. A deck then fills backwards from it, so going back skips nothing. */
  end?: number;
  item?: string;
  query?: string;
}
