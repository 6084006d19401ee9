// Starts `hornscope server`. All that the editor shows comes from there.

const vscode = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');

let client;

async function start() {
  const command = vscode.workspace.getConfiguration('hornscope').get('path');
  const documentSelector = ['file', 'untitled'].map((scheme) => ({ scheme, language: 'prolog' }));
  client = new LanguageClient('hornscope', 'Hornscope', { command, args: ['server'] }, { documentSelector });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(`Cannot run "${command}". Install Hornscope, or set hornscope.path.`);
  }
}

async function stop() {
  if (client?.isRunning()) await client.stop();
}

async function restart() {
  await stop();
  await start();
}

exports.activate = (context) => {
  context.subscriptions.push(
    vscode.commands.registerCommand('hornscope.restart', restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('hornscope') && restart()),
  );
  return start();
};

exports.deactivate = stop;
