import { spawn } from "node:child_process";
import { dirname } from "node:path";
import { createInterface } from "node:readline";

interface View {
  address: Promise<string>;
  end: () => void;
}

/** Whether a view answers at the address that an editor has made of its own. It refuses any other host or port. */
export function isDirect(address: string, forwarded: string): boolean {
  return [address, address.replace("127.0.0.1", "localhost")].includes(forwarded);
}

/** The `pms view` processes that the editor has started: one for each file. */
export class Views {
  private readonly running = new Map<string, View>();

  /** The address of the file's page. It fails with what pms said, if that cannot serve one. */
  addressOf(program: string, file: string): Promise<string> {
    const view = this.running.get(file) ?? this.start(program, file);
    this.running.set(file, view);
    return view.address;
  }

  dispose(): void {
    for (const view of this.running.values()) {
      view.end();
    }
  }

  private start(program: string, file: string): View {
    const words = ["view", "--no-open", file];
    const child = spawn(program, words, { cwd: dirname(file), stdio: ["ignore", "pipe", "pipe"] });
    const address = new Promise<string>((resolve, reject) => {
      let said = "";
      const fail = (reason: string) => {
        this.running.delete(file);
        reject(new Error(reason));
      };
      child.stderr.on("data", (chunk: Buffer) => (said += chunk.toString()));
      createInterface(child.stdout).once("line", resolve);
      child.once("error", () => {
        fail(`Cannot start '${program} view'. Put pms on the PATH, or give its full path in the setting pms.path.`);
      });
      child.once("close", () => {
        fail(said.trim());
      });
    });
    return { address, end: () => child.kill() };
  }
}
