/** A function that turns titles into ids for links, such as `part-shop-mean-prices`. It never gives one twice. */
export function createSlugs(prefix: string): (title: string) => string {
  const given = new Set<string>();
  return (title) => {
    const slug = [prefix, ...(title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ['untitled'])].join('-');
    let id = slug;
    for (let count = 2; given.has(id); count++) id = `${slug}-${count}`;
    given.add(id);
    return id;
  };
}
