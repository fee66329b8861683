function promisify<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }));
}

/**
 * An LRU cache of up to `capacity` values in IndexedDB. If IndexedDB is unavailable, it stores
 * nothing.
 */
export class IndexedDbCache<T extends object> {
  private database?: Promise<IDBDatabase>;

  constructor(private readonly databaseName: string, private readonly name: string, private readonly capacity: number) {}

  async put(key: string, value: T): Promise<void> {
    await this.use(async (store) => {
      store.put({ ...value, time: Date.now() }, key);
      for (const old of (await promisify(store.index("time").getAllKeys())).slice(0, -this.capacity)) store.delete(old);
    });
  }

  get(key: string): Promise<T | undefined> {
    return this.use(async (store) => {
      const value = (await promisify(store.get(key))) as T | undefined;
      if (value) store.put({ ...value, time: Date.now() }, key);
      return value;
    });
  }

  private async use<R>(work: (store: IDBObjectStore) => Promise<R>): Promise<R | undefined> {
    try {
      if (!this.database) {
        const request = indexedDB.open(this.databaseName);
        request.onupgradeneeded = () => request.result.createObjectStore(this.name).createIndex("time", "time");
        this.database = promisify(request);
      }
      return await work((await this.database).transaction(this.name, "readwrite").objectStore(this.name));
    } catch {
      return undefined;
    }
  }
}
