export type Query = Record<string, string | number | boolean | undefined>;

/** Leaves out the parameters that are undefined. */
export function withQuery(address: string, query: Query): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  const search = given.map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`).join("&");
  return search ? `${address}?${search}` : address;
}
