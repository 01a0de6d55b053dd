"""Trains the ConvLSTM of Baker, Zheng and Xu (arXiv 2301.01233) for Fleet's `kind: onnx`.

    fleet train scenario.yaml --export-dataset data.npz
    python3 tools/convlstm.py data.npz convlstm.onnx

It needs PyTorch, NumPy and onnx. docs/models.md describes the dataset and the model's contract.
"""

import argparse
import io
import time
import warnings

import numpy as np
import onnx
import torch
from torch import Tensor, nn

WINDOW_ROWS = 60
BATCH_WINDOWS = 32
PRICES, DAY_AHEAD = slice(0, 60), slice(36, 60)

# Rows of the window, and the share of the batches that use so many. An LSTM takes any length,
# and most of what it has to learn shows in short windows, which cost far less.
STAGES = [(4, 0.88), (15, 0.08), (WINDOW_ROWS, 0.04)]

# In the window's unit. A few spikes would otherwise drown out every other label.
LABEL_LIMIT = 10.0


class ConvLstm(nn.Module):
    """Three convolutions along each row of prices, then two bidirectional LSTMs over the rows."""

    def __init__(self, segments: int, usual_price: float) -> None:
        super().__init__()
        self.usual_price = usual_price
        blocks = [(nn.Conv1d(a, b, 3), nn.ReLU(), nn.MaxPool1d(2)) for a, b in [(1, 64), (64, 128), (128, 64)]]
        self.convolutions = nn.Sequential(*(layer for block in blocks for layer in block))
        self.lstm = nn.LSTM(64 * 5, 100, num_layers=2, dropout=0.5, bidirectional=True, batch_first=True)
        self.head = nn.Sequential(nn.Dropout(0.5), nn.Linear(200, segments))

    def frame(self, window: Tensor) -> tuple[Tensor, Tensor]:
        """An origin and a unit from the latest day-ahead prices, so that cheap and dear seasons look alike."""
        day_ahead = window[:, -1, DAY_AHEAD]
        return day_ahead.mean(1, keepdim=True), self.usual_price + day_ahead.abs().mean(1, keepdim=True)

    def forward(self, window: Tensor) -> Tensor:
        origin, unit = self.frame(window)
        prices = 4 * (window[:, :, PRICES] - origin[:, None]) / unit[:, None]
        tamed = prices.sign() * torch.log(1 + prices.abs())
        rows = self.convolutions(tamed.reshape(-1, 1, 60)).reshape(-1, window.shape[1], 64 * 5)
        _, (last, _) = self.lstm(rows)
        return origin + unit * self.head(torch.cat([last[-2], last[-1]], 1))


def loss_at(model: ConvLstm, rows: Tensor, labels: Tensor, ticks: Tensor, length: int) -> Tensor:
    """The mean squared error on the windows that end at these ticks."""
    windows = rows[ticks[:, None] + torch.arange(1 - length, 1)]
    origin, unit = model.frame(windows)
    wanted = ((labels[ticks] - origin) / unit).clamp(-LABEL_LIMIT, LABEL_LIMIT)
    return nn.functional.mse_loss((model(windows) - origin) / unit, wanted)


def train(rows: Tensor, labels: Tensor, held_out: Tensor, batches: int) -> ConvLstm:
    usable = labels[:, 0].isfinite() & (torch.arange(len(rows)) >= WINDOW_ROWS - 1)
    learnable, checks = (usable & ~held_out).nonzero()[:, 0], (usable & held_out).nonzero()[:, 0]
    if len(learnable) == 0:
        raise SystemExit("The dataset has no whole window with a label. Lengthen `train`.")

    model = ConvLstm(labels.shape[1], max(rows[:, DAY_AHEAD].abs().mean().item(), 1e-3))
    optimiser = torch.optim.Adam(model.parameters(), lr=1e-3)
    schedule = torch.optim.lr_scheduler.LambdaLR(optimiser, lambda done: max(1 - done / batches, 0.1))
    for length, share in STAGES:
        model.train()
        for _ in range(max(1, round(share * batches))):
            optimiser.zero_grad()
            loss_at(model, rows, labels, learnable[torch.randint(len(learnable), (BATCH_WINDOWS,))], length).backward()
            nn.utils.clip_grad_norm_(model.parameters(), 1.0)
            optimiser.step()
            schedule.step()

        model.eval()
        with torch.no_grad():
            loss = loss_at(model, rows, labels, checks[:: 1 + len(checks) // 200], length) if len(checks) else np.nan
        print(f"{length} rows: held-out loss {loss:.4f} after {time.process_time():.0f} s of CPU", flush=True)

    return model


def export(model: ConvLstm, columns: int, fit: str, path: str) -> None:
    graph = io.BytesIO()
    example = torch.ones(1, WINDOW_ROWS, columns)
    with warnings.catch_warnings():
        # The exporter warns of batch sizes and open shapes, and this export has neither.
        warnings.simplefilter("ignore", UserWarning)
        torch.onnx.export(model, example, graph, input_names=["window"], output_names=["curve"], opset_version=14)
    exported = onnx.load_from_string(graph.getvalue())
    onnx.helper.set_model_props(exported, {"fleet.fit": fit})
    onnx.save(exported, path)


def main() -> None:
    parser = argparse.ArgumentParser(description="Trains the ConvLSTM on a Fleet dataset and exports it as ONNX.")
    parser.add_argument("dataset", help="the file from fleet train --export-dataset")
    parser.add_argument("model", help="the .onnx file to write")
    parser.add_argument("--batches", type=int, default=20_000, help=f"of {BATCH_WINDOWS} windows (default %(default)s)")
    parser.add_argument("--threads", type=int, default=torch.get_num_threads())
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    if given.batches < 1 or given.threads < 1:
        parser.error("--batches and --threads must be at least 1")

    torch.set_num_threads(given.threads)
    torch.manual_seed(given.seed)
    with np.load(given.dataset) as data:
        rows, labels, held_out = (torch.from_numpy(data[name]) for name in ("rows", "labels", "held_out"))
        export(train(rows, labels, held_out, given.batches), rows.shape[1], data["fit"].item().decode(), given.model)


if __name__ == "__main__":
    main()
