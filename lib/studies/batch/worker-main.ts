/** The program of a pool's worker process. */
import { serveJobs } from "../../parallel/pool/serve.js";
import { runJob } from "./run-job.js";

serveJobs(runJob);
