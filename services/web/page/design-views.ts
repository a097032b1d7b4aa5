import type { JSX } from 'preact';

export interface DesignViewProps<Design, Draft> {
  /** What the kind's sketch editor has sent. */
  readonly design: Design;
  /** The user's edits, or `undefined` before any. They are kept while another tab is shown. */
  readonly draft: Draft | undefined;
  onChange(this: void, change: (draft: Draft | undefined) => Draft): void;
}

type DesignView<Design = object, Draft = object> = (
  props: DesignViewProps<Design, Draft>,
) => JSX.Element;

/** The views for the Design tab, keyed by kind. The page's entry point supplies them. */
export type DesignViews = Readonly<Partial<Record<string, DesignView>>>;

/** Forgets a view's types. The page hands a view only the design of its kind, and its own draft. */
export function designView<Design, Draft>(view: DesignView<Design, Draft>): DesignView {
  return view as unknown as DesignView;
}
