// Short ways to describe the console's own fields to SchemaForm.
import type { Schema } from "../lib/types";

export const text = (title: string, description: string, more?: Schema): Schema => ({
  type: "string",
  title,
  description,
  ...more,
});

export const whole = (title: string, description: string, defaultValue?: number): Schema => ({
  type: "integer",
  title,
  description,
  default: defaultValue,
});

/** The first option is the default. */
export const oneOf = (title: string, description: string, ...options: string[]): Schema =>
  text(title, description, { enum: options, default: options[0] });

export const timeZone = (description: string): Schema =>
  text("Time zone", description, { examples: ["UTC", ...Intl.supportedValuesOf("timeZone")] });
