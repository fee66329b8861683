import { timestampDate } from "@bufbuild/protobuf/wkt";
import { JobState, type Lithogen } from "../src/index.js";
import { h, title } from "./dom.js";

export async function historyPanel(lithogen: Lithogen, open: (jobId: string) => void): Promise<HTMLElement[]> {
  const { jobs } = await lithogen.listJobs({ pageSize: 50 });
  if (jobs.length === 0) return [h("p", { className: "field faint" }, "No jobs yet.")];
  return jobs.map((job) => h("button", { className: "entry row", onclick: () => open(job.jobId) },
    h("span", {}, `${title(job.phenomenon)}, ${job.preset}, seed ${job.seed}`,
      h("small", {}, job.createTime ? timestampDate(job.createTime).toLocaleString() : "")),
    h("small", {}, JobState[job.state].toLowerCase())));
}
