/** One line of a derivation: a transformation of the catalogue, where it was applied, and with what data. */
export type Step = Readonly<{ name: string; position: readonly number[]; data: string }>;
