import { TriangleAlert } from "lucide-react";
import { Component, type ReactNode, Suspense } from "react";
import { messageOf } from "../../store/notices";
import { Button, IconButton } from "./Button";
import { EmptyState } from "./EmptyState";

interface Props {
  /** What failed, as the start of a sentence. */
  readonly name: string;
  /** For a bar, where there is room only for an icon. */
  readonly compact?: boolean;
  /** Reports the failure in place of showing it here. */
  readonly onFailure?: (message: string) => void;
  readonly children: ReactNode;
}

/** Keeps a part that fails, or is still loading, from taking the rest of the page with it. */
export class ErrorBoundary extends Component<Props, { failure?: string }> {
  override state: { failure?: string } = {};

  static getDerivedStateFromError(error: unknown) {
    return { failure: messageOf(error) };
  }

  override componentDidCatch(error: unknown) {
    this.props.onFailure?.(`${this.props.name} failed. Your file and edits are safe. ${messageOf(error)}`);
  }

  override render() {
    const { name, compact, onFailure, children } = this.props;
    const { failure } = this.state;
    if (failure === undefined) return <Suspense>{children}</Suspense>;
    if (onFailure) return null;
    const retry = () => this.setState({ failure: undefined });
    if (compact) return <IconButton icon={TriangleAlert} label={`${name} failed: ${failure}`} onPress={retry} />;
    return (
      <EmptyState icon={TriangleAlert} title={`${name} failed`} action={<Button onPress={retry}>Try again</Button>}>
        <span role="alert">Your file and edits are safe. {failure}</span>
      </EmptyState>
    );
  }
}
