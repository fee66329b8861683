function answer<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }));
}

/** The `most` things that were last used, in the browser's storage. A browser that has none keeps nothing. */
export class Shelf<T extends object> {
  private database?: Promise<IDBDatabase>;

  constructor(private readonly databaseName: string, private readonly name: string, private readonly most: number) {}

  async put(key: string, thing: T): Promise<void> {
    await this.use(async (store) => {
      store.put({ ...thing, time: Date.now() }, key);
      for (const old of (await answer(store.index("time").getAllKeys())).slice(0, -this.most)) store.delete(old);
    });
  }

  get(key: string): Promise<T | undefined> {
    return this.use(async (store) => {
      const thing = (await answer(store.get(key))) as T | undefined;
      if (thing) store.put({ ...thing, time: Date.now() }, key);
      return thing;
    });
  }

  private async use<R>(work: (store: IDBObjectStore) => Promise<R>): Promise<R | undefined> {
    try {
      if (!this.database) {
        const request = indexedDB.open(this.databaseName);
        request.onupgradeneeded = () => request.result.createObjectStore(this.name).createIndex("time", "time");
        this.database = answer(request);
      }
      return await work((await this.database).transaction(this.name, "readwrite").objectStore(this.name));
    } catch {
      return undefined;
    }
  }
}
