export { startDownload as downloadBlob } from "../platform/download";
