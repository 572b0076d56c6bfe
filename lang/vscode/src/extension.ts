import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { isDirect, Views } from "./view";

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  // A mission is checked again when a file that it may include changes on the disk.
  const files = vscode.workspace.createFileSystemWatcher("**/*.{pms,csv,tsv,xlsx}");
  const settings = vscode.workspace.onDidChangeConfiguration(async (change) => {
    if (change.affectsConfiguration("pms.path")) {
      await deactivate();
      await start(files);
    }
  });
  const views = new Views();
  const view = vscode.commands.registerCommand("pms.view", (file?: vscode.Uri) => openView(views, file));
  context.subscriptions.push(files, settings, views, view);
  await start(files);
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) {
    await client.stop();
  }

  client = undefined;
}

function program(): string {
  return vscode.workspace.getConfiguration("pms").get("path", "pms");
}

async function openView(views: Views, file = vscode.window.activeTextEditor?.document.uri): Promise<void> {
  if (file?.scheme !== "file") {
    void vscode.window.showErrorMessage("Save the mission first. The view follows its file.");
    return;
  }

  if (vscode.workspace.textDocuments.some((each) => each.isDirty && each.uri.toString() === file.toString())) {
    void vscode.window.showWarningMessage("The mission has unsaved changes. The view shows it as it was last saved.");
  }

  try {
    await browse(await views.addressOf(program(), file.fsPath));
  } catch (fault) {
    void vscode.window.showErrorMessage(fault instanceof Error ? fault.message : String(fault));
  }
}

async function browse(address: string): Promise<void> {
  // Where the editor works on another machine, this forwards the port.
  const forwarded = await vscode.env.asExternalUri(vscode.Uri.parse(address));
  if (isDirect(address, forwarded.toString())) {
    await vscode.env.openExternal(vscode.Uri.parse(address));
    return;
  }

  const advice =
    "This editor would open the view through a proxy or on another port, which pms refuses. " +
    "Paste its address into a browser on the machine that runs pms, " +
    `or use an SSH tunnel with port ${new URL(address).port} at both ends.`;
  if (await vscode.window.showWarningMessage(advice, "Copy the address")) {
    await vscode.env.clipboard.writeText(address);
  }
}

async function start(files: vscode.FileSystemWatcher): Promise<void> {
  const command = program();
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "pms" }));
  const options = { documentSelector, synchronize: { fileEvents: files } };
  client = new LanguageClient("pms", "pms", { command, args: ["lsp"] }, options);
  try {
    await client.start();
  } catch {
    const hint = "Put pms on the PATH, or give its full path in the setting pms.path.";
    void vscode.window.showErrorMessage(`Cannot start '${command} lsp'. ${hint}`);
  }
}
